"""Where each state of the main Kalman filter starts. The build declares these to the compiled code."""

TILT = 0  # 2, rad: the turn about the world's x and y that takes the estimate to the truth.
VELOCITY = TILT + 2  # 3, m/s, in the world.
GYRO_BIAS = VELOCITY + 3  # 3, rad/s
ACCEL_BIAS = GYRO_BIAS + 3  # 3, m/s²
GYRO_MATRIX = ACCEL_BIAS + 3  # 3×3, row by row: scale and misalignment, less the identity.
ACCEL_LAG = GYRO_MATRIX + 9  # s by which an acceleration is older than the end of its gyro step.
DRAG = ACCEL_LAG + 1  # s: a multirotor's velocity for each m/s² of specific force across its thrust.
BODY_VELOCITY = DRAG + 1  # 3, m/s: the part of the velocity that turns with the sensor.
FREE_COUNT = BODY_VELOCITY + 3

# These exist on a ground vehicle only.
SLANT = FREE_COUNT  # 2, rad: sideways and upward velocity for each unit forward, from an imperfect mounting.
AXLE_OFFSET = SLANT + 2  # m by which the vehicle's origin is ahead of the point that does not slide.
SPEED_SCALE = AXLE_OFFSET + 1  # The relative error of the odometry.
CRUISING_SPEED = SPEED_SCALE + 1  # m/s: the speed about which the vehicle's speed varies.
GROUND_COUNT = CRUISING_SPEED + 1

# These are added after the others when a velocity is first heard, so they count from the first of them.
NORTH_NUMBER = 0  # 2: the turn from the velocity's world to the filter's frame, as a complex number.
NORTH_ANGLE = NORTH_NUMBER + 2  # rad: the turn back, once it is known well.
RECEIVER_LAG = NORTH_ANGLE + 1  # s by which a velocity is older than its stamp.
RECEIVER_COUNT = RECEIVER_LAG + 1

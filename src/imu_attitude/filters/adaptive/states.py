"""Where each state of the main Kalman filter starts in its vector."""

ATTITUDE = 0  # 3, rad: the turn about the world's axes that takes the estimate to the truth.
VELOCITY = 3  # 3, m/s, in the world.
MOVING_STATES = 6  # Those above change with the others as time passes. Those below only wander.
GYRO_BIAS = 6  # 3, rad/s
ACCEL_BIAS = 9  # 3, m/s²
GYRO_MATRIX = 12  # 3×3, row-major: scale and misalignment, less the identity.
ACCEL_LAG = 21  # s by which an acceleration is older than the end of its gyro step.
DRAG = 22  # s: a multirotor's velocity for each m/s² of specific force across its thrust.
BODY_VELOCITY = 23  # 3, m/s: the part of the velocity that turns with the sensor.
FREE_STATES = 26  # Those below exist on a ground vehicle only.
SLANT = 26  # 2, rad: sideways and upward velocity for each unit forward, from an imperfect mounting.
AXLE_OFFSET = 28  # m by which the vehicle's origin is ahead of the point that does not slide.
SPEED_SCALE = 29  # The relative error of the odometry.
CRUISE = 30  # m/s: the speed about which the vehicle's speed varies.
GROUND_STATES = 31

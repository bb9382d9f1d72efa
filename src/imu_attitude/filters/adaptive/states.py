"""Where each state of the main Kalman filter starts in its vector."""

TILT = 0  # 2, rad: the turn about the world's x and y that takes the estimate to the truth.
VELOCITY = 2  # 3, m/s, in the world.
MOVING_STATES = 5  # Those above change with the others as time passes. Those below only wander.
GYRO_BIAS = 5  # 3, rad/s
ACCEL_BIAS = 8  # 3, m/s²
GYRO_MATRIX = 11  # 3×3, row-major: scale and misalignment, less the identity.
ACCEL_LAG = 20  # s by which an acceleration is older than the end of its gyro step.
DRAG = 21  # s: a multirotor's velocity for each m/s² of specific force across its thrust.
BODY_VELOCITY = 22  # 3, m/s: the part of the velocity that turns with the sensor.
FREE_STATES = 25  # Those below exist on a ground vehicle only.
SLANT = 25  # 2, rad: sideways and upward velocity for each unit forward, from an imperfect mounting.
AXLE_OFFSET = 27  # m by which the vehicle's origin is ahead of the point that does not slide.
SPEED_SCALE = 28  # The relative error of the odometry.
CRUISE = 29  # m/s: the speed about which the vehicle's speed varies.
GROUND_STATES = 30

"""The states of the Kalman filters for the gyro's drift. The build declares these to the compiled code."""

DRIFT = 0  # rad/s: the gyro's bias about up, beyond the main filter's.
TREND = DRIFT + 1  # rad/s²: the rate at which the bias changes, as in a sensor that warms up.
GYRO_COUNT = TREND + 1

# These exist only in the filter for the wheels' yaw rate.
GAIN = GYRO_COUNT  # The wheels' yaw rate for each rad/s of the true one.
VEER = GAIN + 1  # rad/m: what they report on a straight line, since they differ in size.
WHEELS_COUNT = VEER + 1

"""The states of the Kalman filter for the wheels' yaw rate. The build declares these to the compiled code."""

DRIFT = 0  # rad/s: the gyro's bias about up, beyond the main filter's.
TREND = DRIFT + 1  # rad/s²: the rate at which the bias changes, as in a sensor that warms up.
GAIN = TREND + 1  # The wheels' yaw rate for each rad/s of the true one.
VEER = GAIN + 1  # rad/m: what they report on a straight line, since they differ in size.
COUNT = VEER + 1

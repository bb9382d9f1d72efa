"""The states of the true heading's Kalman filter. The build declares these to the compiled code."""

ANGLE = 0  # rad about up, from the gyro's frame to true north.
DRIFT = ANGLE + 1  # rad/s: the gyro's remaining bias about up.
SCALE = DRIFT + 1  # Its remaining scale error there.
LAG = SCALE + 1  # s by which a heading is older than its stamp.
COUNT = LAG + 1

"""Where each state of the compass's Kalman filter starts. The build declares these to the compiled code."""

FIELD = 0  # 3: the Earth's field in the gyro's frame.
DRIFT = FIELD + 3  # rad/s at which the field turns in that frame: the gyro's remaining bias about up.
IRON = DRIFT + 1  # 3, in the sensor's frame: the offset that calibration has left.
LAG = IRON + 3  # s by which the magnetometer is behind the gyro.
COUNT = LAG + 1

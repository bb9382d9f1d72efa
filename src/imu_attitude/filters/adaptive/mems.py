"""What the filter assumes of a MEMS IMU: standard deviations, fitted within what data sheets leave open."""

GYRO_NOISE = 4e-4  # rad/√s
ACCEL_NOISE = 0.0074  # m/s/√s
RAW_GYRO_BIAS = 0.05  # rad/s,
LARGEST_GYRO_BIAS = 0.11  # and the most that a data sheet allows on an axis.
BIAS_WALK = 4e-5  # rad/s/√s: the bias instability.
RAW_ACCEL_BIAS = 0.14  # m/s²
CALIBRATED_ACCEL_BIAS = 0.031
GYRO_SCALE = 0.0075  # As a share of the rate.
GYRO_SKEW = 0.0031  # rad
TURN_NOISE = 0.003  # rad/√s for each rad/s: what its scale error and non-linearity add to the heading.
LAG = 0.018  # s by which a sensor's own low-pass filter delays it.
GATE = 9.0  # Variances: the chi-square test at 3 σ, past which a reading does not fit.
ABSURD_SIGMAS = 20.0  # No working sensor has a bias, scale or lag that is this many of them off.

"""The fitted shares of the filter's variances that are published, live and smoothed alike."""

# Real motion has less slow content than the white noise that stands for it, so the filter overrates its
# error. This share of its variance fits the errors on recordings with good truth.
REPORTED_SHARE = 0.48
NOISE_SHARE = 0.23  # Of the gyro's noise, in the heading. The rest stands for errors that do not add up.

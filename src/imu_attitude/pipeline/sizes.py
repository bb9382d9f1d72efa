"""The lengths of the pipeline's arrays. The build declares these to the compiled code as constants."""

HISTORY = 64  # Readings of one sensor, a power of two.
QUEUE = 256  # Readings of one aid, a power of two. That is a second of them at a usual rate.
WIDEST = 8  # Numbers in an aid's reading.

"""The lengths of the filter's arrays. The build declares these to the compiled code as constants."""

from imu_attitude.filters.adaptive.core import states

MOST_STATES = states.GROUND_COUNT + states.RECEIVER_COUNT
MOST_ROWS = states.VELOCITY + 3  # Of a Jacobian. The largest has a row for each of the tilt and the velocity.
MOST_ENTRIES = 20  # That are not zero, in one such row.
MOST_GRADES = 2  # Narrower priors of one bias.
MOST_PENDING = 16  # Velocity readings in one interval.
TRAIL_LENGTH = 256  # A power of two.
BANDS = 4  # In which shaking is measured.
MOST_HYPOTHESES = 16  # On what the gyro reads at rest.

"""What a cross-check with the IMU has found wrong with an aid. The findings name it."""

import enum


class Fault(enum.Enum):
    NONE = enum.auto()
    STUCK = enum.auto()  # It stays as it is while the IMU shows motion.
    MIRRORED = enum.auto()  # It turns against the gyro.
    TILTED = enum.auto()  # Its world is not level.
    IN_BODY = enum.auto()  # It is in the vehicle's axes, and not in the world's.
    CONTRADICTING = enum.auto()  # It disagrees in some other way.


# The compiled code reaches these without a look-up.
NONE, STUCK, MIRRORED = Fault.NONE, Fault.STUCK, Fault.MIRRORED
TILTED, IN_BODY, CONTRADICTING = Fault.TILTED, Fault.IN_BODY, Fault.CONTRADICTING

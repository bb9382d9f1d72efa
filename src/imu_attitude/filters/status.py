"""What a filter is doing with a source of measurements. /diagnostics shows it for each aid."""

import enum


class Status(enum.Enum):
    ABSENT = enum.auto()  # It has given nothing, or this filter has no use for it.
    STARTING = enum.auto()  # It is heard, but cannot correct the orientation yet.
    FUSING = enum.auto()  # It corrects the estimate.
    STANDBY = enum.auto()  # It is sound, but its conditions do not hold now, or a better source leads.
    REJECTED = enum.auto()  # It contradicts the estimate, and is left out.


# The compiled code reaches these without a look-up.
ABSENT, STARTING, FUSING = Status.ABSENT, Status.STARTING, Status.FUSING
STANDBY, REJECTED = Status.STANDBY, Status.REJECTED

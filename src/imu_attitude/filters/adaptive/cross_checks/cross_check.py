"""What every cross-check has: its verdict."""

from imu_attitude.filters import fault
from imu_attitude.filters.fault import Fault


class CrossCheck:
    """It goes on watching an aid that it has left out, so that no verdict is final."""

    def __init__(self) -> None:
        self.fault = fault.NONE
        self.last_fault = fault.NONE  # The latest other than NONE.
        self.is_confirmed = False  # Whether the aid has followed motion that a miswired one could not.
        self.is_news = False  # Whether the aid has just been left out. Its source clears this.

    def trusts(self) -> bool:
        return self.fault is fault.NONE

    def find(self, found: Fault) -> None:
        self.is_news = self.is_news or self.trusts()
        self.fault = self.last_fault = found

    def was_never_right(self) -> bool:
        """Whether all that the aid has taught is false. One that has stopped was right until then."""
        if self.fault is fault.CONTRADICTING:
            return not self.is_confirmed
        return not (self.trusts() or self.fault is fault.STUCK)

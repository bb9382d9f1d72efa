"""What an estimator says of an aid, once it has compared it with the IMU."""

from typing import NamedTuple

from imu_attitude.filters.fault import Fault


class Diagnosis(NamedTuple):
    fault: Fault = Fault.NONE
    last_fault: Fault = Fault.NONE  # The latest other than NONE.
    lateness: float = 0.0  # s by which its stamps are behind, if the readings fit their arrival instead.

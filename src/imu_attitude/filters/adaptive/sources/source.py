"""The shape that every source of measurements has."""

from imu_attitude.filters import status
from imu_attitude.filters.adaptive.core.jacobian import Measurement
from imu_attitude.filters.adaptive.core.kalman import Kalman


class Source:
    """A subclass has these parts.

    `model`, or several named `..._model`: writes the residual, H and R to `out`, and changes nothing else.
    `status`: what the filter does with it now. Its conditions to start and to stop are in `update_status`,
    unless they depend on the reading, and then they are in `fuse`.
    `fuse`: the policy. It gives a model's measurement to `kalman`, which alone applies it.
    `reset`: forgets what is outdated once the source has to start again.
    """

    def __init__(self, kalman: Kalman) -> None:
        self.kalman = kalman
        self.measurement = Measurement()
        self.status = status.ABSENT

    def is_fusing(self) -> bool:
        return self.status is status.FUSING

    def reset(self) -> None:
        self.status = status.STARTING

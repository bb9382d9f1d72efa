"""What every estimator takes and gives.

Inputs are finite and in SI units, in the sensor's frame. The world is ENU. The pipeline restarts an
estimator by making a new one.
"""

from collections.abc import Sequence

from imu_attitude._types import Floats
from imu_attitude.aids import MAG, Aid
from imu_attitude.filters.diagnosis import Diagnosis
from imu_attitude.filters.status import Status
from imu_attitude.settings import Settings

# rad². The variance of an angle that could be anything: pi² / 3.
UNKNOWN_VARIANCE = 3.29


class Estimator:
    """The state that the pipeline reads after each sample, and the calls that it makes."""

    def __init__(self, settings: Settings) -> None:
        self.orientation = [1.0, 0.0, 0.0, 0.0]
        # Row-major, rad², about the world's axes.
        self.covariance = [UNKNOWN_VARIANCE if i % 4 == 0 else 0.0 for i in range(9)]
        self.gyro_bias = list(settings.gyro_bias)
        self.levelled = False  # Whether an acceleration has set the tilt yet.
        self.has_north = False  # Whether a field or an aid has set the heading yet,
        self.has_true_heading = False  # and whether that was an aid, which needs no declination.
        self.at_rest = False
        self.has_rested = False  # Whether the bias has been measured at rest.
        self.moving_seconds = 0.0  # Those in which it was not at rest.
        self.field_disturbed = False
        self.field_bending = 0.0  # rad by which the field's direction differs from place to place.
        self.disagreement = 0.0  # rad between the heading's north and the velocity's, if that is notable.
        self.rebuild_count = 0  # How often its numbers have broken down, so that it had to start again.
        # Set before each `step`: the axis on which its sample lies at the end of the range, or -1.
        self.clipped_gyro_axis = self.clipped_accel_axis = -1

    def configure(self, settings: Settings) -> None:
        """Take the settings that may change at run time."""

    def recalibrate(self, gyro_change: Floats, step_change: float) -> None:
        """The IMU has a new calibration. It multiplies the rates by this matrix, and the steps by this.

        The tilt is found afresh, and the heading goes on until a source gives it.
        """
        self.levelled = self.has_north = False

    def forget_field(self) -> None:
        """The magnetometer has a new calibration, or is switched off."""
        self.has_north = False

    def status_of(self, aid: Aid) -> Status:
        """What it does with an aid's readings."""
        if aid is not MAG:
            return Status.ABSENT
        return Status.FUSING if self.has_north else Status.STARTING

    def diagnose(self, aid: Aid) -> Diagnosis:
        """What a comparison with the IMU says of an aid."""
        return Diagnosis()

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        """Take the sensor's orientation (w, x, y, z) and position (m) in the vehicle's frame."""

    def place_aids(self, rotation: Sequence[float], arm: Sequence[float]) -> None:
        """Take that orientation, and the way from the sensor to the velocity's antenna in the same frame."""

    def step(self, dt: float, gyro: list[float], accel: list[float], has_accel: bool) -> None:
        """Take a sample whose rate held over the past `dt` seconds. The first has dt 0, and others may.

        The first acceleration sets the tilt and keeps the yaw, which starts at 0.
        """

    def observe_field(self, field: list[float]) -> None:
        """Take a calibrated field, not zero, as it was at the sample just stepped."""

    def observe_odometry(self, speed: float, yaw_rate: float) -> None:
        """Take the wheels' forward speed and yaw rate at the sample just stepped. Either may be NaN."""

    def observe_heading(self, heading: float, variance: float, tilt: float, age: float) -> int:
        """Take the vehicle's ENU yaw as it was `age` seconds ago. Gives the number of wild readings found.

        `tilt` is the angle from up to the vehicle's z axis by the same source, or NaN.
        """
        return 0

    def observe_velocity(
        self, reading: list[float], variance: float, climb_variance: float, age: float
    ) -> int:
        """Likewise for an ENU velocity, whose z may be NaN, with its variances across and along up."""
        return 0

    def interrupt(self, seconds: float) -> None:
        """Learn that the motion went unseen for this long before the next sample.

        The `dt` of that sample spans a short hole. It does not span a long one, which may be a clock jump.
        """

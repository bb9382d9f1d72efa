"""The aids: sensors beside the IMU, each at its own rate. Each is declared once, here.

The API, the pipeline, the health report, the node, the player and the readers all go through `AIDS`.
"""

import dataclasses
from collections.abc import Mapping

from imu_attitude.message_types import Kind
from imu_attitude.settings import Settings


@dataclasses.dataclass(frozen=True, eq=False)
class Aid:
    name: str  # Its argument of `estimate`, or the first of two.
    sensor: str  # What diagnostics and findings call it.
    code: str  # What stands for it in the codes of findings about its topic.
    kinds: tuple[Kind, ...]  # The messages that may carry it.
    columns: tuple[str, ...]  # A table's name for each number of a reading.
    extras: int = 0  # Numbers after those that only a message can give, such as variances. Each is 0 if not.
    # For each column, the message's value and the place in it. Empty: the aid has a converter of its own.
    places: tuple[tuple[str, int], ...] = ()
    fixed_topic: str = ''  # Either a topic on which it is taken if it comes,
    topic_setting: str = ''  # or a setting that names one, on which it is then expected.
    switch: str = ''  # A live setting that turns it off.
    needs: Mapping[str, object] = dataclasses.field(default_factory=dict)  # Settings, or it is not used.

    @property
    def kind(self) -> Kind:
        """The one that a table's columns become."""
        return self.kinds[0]

    @property
    def width(self) -> int:
        return len(self.columns) + self.extras

    def topic(self, settings: Settings) -> str:
        """Empty if the settings name none."""
        return self.fixed_topic or str(getattr(settings, self.topic_setting))

    def is_on(self, settings: Settings) -> bool:
        return not self.switch or bool(getattr(settings, self.switch))

    def unmet_needs(self, settings: Settings) -> dict[str, object]:
        return {name: value for name, value in self.needs.items() if getattr(settings, name) != value}


def _vector(value: str) -> tuple[tuple[str, int], ...]:
    return tuple((value, axis) for axis in range(3))


MAG = Aid(
    name='mag',
    sensor='magnetometer',
    code='field',
    kinds=('field',),
    places=_vector('magnetic_field'),
    columns=('mx', 'my', 'mz'),
    fixed_topic='imu/mag',
    switch='use_mag',
)
SPEED = Aid(
    name='speed',
    sensor='odometry',
    code='odometry',
    kinds=('odometry',),
    places=(('linear', 0), ('angular', 2)),
    columns=('speed', 'yaw_rate'),
    topic_setting='odom_topic',
    needs={'filter': 'adaptive', 'stateless': False},
)
HEADING = Aid(
    name='heading',
    sensor='heading',
    code='heading',
    kinds=('quaternion', 'pose', 'pose_with_covariance', 'odometry', 'imu'),
    columns=('heading',),
    extras=2,  # The variance, and the angle between the vehicle's z axis and the world's.
    topic_setting='heading_topic',
    needs={'filter': 'adaptive', 'stateless': False},
)
VELOCITY = Aid(
    name='velocity',
    sensor='velocity',
    code='velocity',
    kinds=('vector', 'twist', 'twist_with_covariance', 'fix'),
    columns=('vx', 'vy', 'vz'),
    extras=2,  # The variances across and along up.
    topic_setting='velocity_topic',
    needs={'filter': 'adaptive', 'stateless': False},
)
AIDS = (MAG, SPEED, HEADING, VELOCITY)  # Readings that fall due at one sample are used in this order.

# Half of the IMU's own sample, where the source gives it apart from the gyro's. It is queued as an aid is.
ACCEL = Aid(
    name='accel',
    sensor='accelerometer',
    code='accel',
    kinds=('imu',),
    places=_vector('linear_acceleration'),
    columns=('ax', 'ay', 'az'),
    topic_setting='accel_topic',
)
STREAMS = (ACCEL, *AIDS)  # All that the pipeline takes beside its samples.

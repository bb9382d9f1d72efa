"""Every setting, declared once. ROS parameters, `--set`, keyword arguments and the docs come from here."""

import dataclasses
import difflib
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

Value = bool | float | str | tuple[float, ...]
_T = TypeVar('_T', bound=Value)

# Tuning of the imu_tools filters: accepted, so that their parameter files load, and not used.
UNUSED_GAINS = ('gain', 'zeta', 'gain_acc', 'gain_mag', 'do_adaptive_gain', 'bias_alpha')
LARGEST_GYRO_BIAS = 2.0  # rad/s: past the worst data sheet's 75 deg/s.
IDENTITY = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)  # The matrix that corrects nothing.


class SettingError(ValueError):
    """A setting's name or value cannot be used. The message names it and says what can."""


@dataclasses.dataclass(frozen=True)
class Declaration:
    """What one setting accepts. Its type is that of its default."""

    default: Value
    description: str
    limits: tuple[float, float] | None = None  # Inclusive; of each element, for a list.
    choices: tuple[str, ...] = ()
    live: bool = False  # Whether it may change while the filter runs.

    def convert(self, name: str, value: object) -> Value:
        """`value` as this setting's type, or SettingError."""
        if isinstance(self.default, bool):
            if isinstance(value, bool | np.bool_):
                return bool(value)
            raise SettingError(f'{name} must be true or false, not {value!r}')
        if isinstance(self.default, str):
            return self._text(name, value)
        if isinstance(self.default, tuple):
            items = np.asarray(value, dtype=object).ravel()
            if len(items) != len(self.default):
                raise SettingError(f'{name} must be a list of {len(self.default)} numbers, not {value!r}')
            return tuple(self._number(f'each element of {name}', item) for item in items)
        return self._number(name, value)

    def _text(self, name: str, value: object) -> str:
        if not isinstance(value, str):
            raise SettingError(f'{name} must be text, not {value!r}')
        if not self.choices:
            return value
        for choice in self.choices:
            if _spelling(choice) == _spelling(value):
                return choice
        raise SettingError(f'{name} must be one of {", ".join(self.choices)}, not {value!r}')

    def _number(self, name: str, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise SettingError(f'{name} must be a number, not {value!r}')
        low, high = self.limits or (-math.inf, math.inf)
        if not low <= float(value) <= high:
            raise SettingError(f'{name} must be between {low:g} and {high:g}, not {value!r}')
        return float(value)


def _spelling(text: str) -> str:
    return text.strip().lower().replace('^', '').replace('²', '2')


def _setting(default: _T, description: str, **rules: Any) -> _T:
    declaration = Declaration(default, description, **rules)
    return dataclasses.field(default=default, metadata={'declaration': declaration})


def _mag_bias(axis: str) -> float:
    description = f"Hard-iron offset subtracted from the field's {axis}, in the unit of the field."
    return _setting(0.0, description, limits=(-1e6, 1e6), live=True)


def _published_stddev(of: str) -> float:
    description = f"Standard deviation to report for the {of}. With 0, the driver's covariance is kept."
    return _setting(0.0, description, limits=(0.0, 100.0), live=True)


def _matrix(applied_to: str, largest: float) -> tuple[float, ...]:
    description = f'Row-major 3x3 matrix applied to the {applied_to}. It can also swap and negate axes.'
    return _setting(IDENTITY, description, limits=(-largest, largest), live=True)


_ANGLE = (-2 * math.pi - 1e-3, 2 * math.pi + 1e-3)  # With room for 2 pi as people round it.


@dataclasses.dataclass(frozen=True)
class Settings:
    """A checked set of values. Make one with `Settings().updated(values)`."""

    filter: str = _setting('adaptive', 'The estimator to run.', choices=('adaptive', 'classic'))
    platform: str = _setting(
        'any',
        'What carries the IMU. Choose ground for a wheeled vehicle that does not slide sideways or fly.',
        choices=('any', 'ground'),
    )
    mounting_rpy: tuple[float, ...] = _setting(
        (0.0, 0.0, 0.0),
        "Roll, pitch and yaw of the IMU in the vehicle's frame, in rad. If all are 0, static TF is used.",
        limits=_ANGLE,
    )
    use_mag: bool = _setting(True, 'Use the magnetometer for heading whenever it arrives.', live=True)
    stateless: bool = _setting(False, 'Take each output from the accelerometer and magnetometer alone.')
    tilt_time_constant: float = _setting(
        3.0,
        "Seconds over which the classic filter's tilt follows the accelerometer. With inf, it never does.",
        limits=(0.0, math.inf),
        live=True,
    )
    heading_time_constant: float = _setting(
        9.0,
        "Seconds over which the classic filter's heading follows the magnetometer. With inf, it never does.",
        limits=(0.0, math.inf),
        live=True,
    )

    accel_topic: str = _setting(
        '', 'A sensor_msgs/Imu topic with the acceleration, if that comes apart from the gyro.'
    )
    accel_unit: str = _setting(
        'auto',
        'Unit of the input acceleration. With auto, the node recognises g.',
        choices=('auto', 'm/s^2', 'g'),
    )
    gyro_unit: str = _setting('rad/s', 'Unit of the input angular velocity.', choices=('rad/s', 'deg/s'))
    constant_dt: float = _setting(
        0.0, 'Seconds between samples. With 0, they are taken from the stamps.', limits=(0.0, 10.0), live=True
    )
    time_jump_threshold: float = _setting(
        0.0,
        'Restart when the stamps go back by more than this many seconds. With 0, the limit is 0.5 s.',
        limits=(0.0, math.inf),
        live=True,
    )
    latency: float = _setting(
        0.0, 'Seconds by which to predict the orientation ahead.', limits=(0.0, 0.5), live=True
    )

    do_bias_estimation: bool = _setting(True, 'Let the adaptive filter learn the gyro bias.', live=True)
    gyro_bias: tuple[float, ...] = _setting(
        (0.0, 0.0, 0.0), 'Gyro bias to start from, in rad/s.', limits=(-LARGEST_GYRO_BIAS, LARGEST_GYRO_BIAS)
    )
    gyro_offset: tuple[float, ...] = _setting(
        (0.0, 0.0, 0.0),
        'The zero of a gyro that gives unsigned counts, in the unit of the input.',
        limits=(-1e9, 1e9),
    )
    gyro_matrix: tuple[float, ...] = _matrix('angular velocity, after gyro_offset and before gyro_bias', 1e6)
    accel_bias: tuple[float, ...] = _setting(
        (0.0, 0.0, 0.0),
        'Offset subtracted from the acceleration, in the unit of the input.',
        limits=(-1e9, 1e9),
        live=True,
    )
    accel_matrix: tuple[float, ...] = _matrix('acceleration after the offset', 1e6)
    mag_bias_x: float = _mag_bias('x')
    mag_bias_y: float = _mag_bias('y')
    mag_bias_z: float = _mag_bias('z')
    mag_soft_iron: tuple[float, ...] = _matrix('field after the offset', 100.0)

    world_frame: str = _setting('enu', 'Axes of the world.', choices=('enu', 'ned', 'nwu'))
    yaw_offset: float = _setting(0.0, 'Radians added to the yaw.', limits=_ANGLE, live=True)
    declination: float = _setting(
        0.0,
        "Magnetic declination in rad, positive east of true north. It acts only on a magnetometer's heading.",
        limits=_ANGLE,
        live=True,
    )
    orientation_stddev: float = _setting(
        0.0,
        'Standard deviation to report about each axis, in rad. With 0, the filter reports its own.',
        limits=(0.0, 100.0),
        live=True,
    )
    angular_velocity_stddev: float = _published_stddev('angular velocity, in rad/s')
    linear_acceleration_stddev: float = _published_stddev('acceleration, in m/s^2')
    remove_gravity_vector: bool = _setting(
        False, 'Subtract gravity from the published acceleration.', live=True
    )
    remove_gyro_bias: bool = _setting(
        True, 'Subtract the gyro bias from the published angular velocity.', live=True
    )

    publish_tf: bool = _setting(True, 'Publish the orientation on /tf.', live=True)
    fixed_frame: str = _setting('odom', 'Name of the world frame in TF.')
    reverse_tf: bool = _setting(False, 'Publish the inverse transform, with fixed_frame as the child.')
    tf_rate: float = _setting(
        0.0,
        'Most transforms to publish in a second. With 0, each sample gets one.',
        limits=(0.0, 10000.0),
        live=True,
    )
    odom_topic: str = _setting(
        '', "A nav_msgs/Odometry topic with the wheels' speed and yaw rate, if there is one."
    )
    heading_topic: str = _setting(
        '', "A topic whose orientation gives the vehicle's true heading, if there is one."
    )
    heading_stddev: float = _setting(
        0.02, 'Standard deviation of a heading that has no covariance, in rad.', limits=(1e-6, 3.0), live=True
    )
    velocity_topic: str = _setting(
        '', 'A topic with the velocity in world_frame, or with GNSS fixes, if there is one.'
    )
    velocity_stddev: float = _setting(
        0.1,
        'Standard deviation of a velocity that has no covariance, in m/s.',
        limits=(1e-6, 100.0),
        live=True,
    )
    publish_debug_topics: bool = _setting(False, 'Publish the debug topics.')
    marker_rate: float = _setting(
        15.0,
        'Most updates of the RViz markers in a second. With 0, there are none.',
        limits=(0.0, 100.0),
        live=True,
    )

    def __post_init__(self) -> None:
        for name, declaration in DECLARATIONS.items():
            object.__setattr__(self, name, declaration.convert(name, getattr(self, name)))
        for name in ('gyro_matrix', 'accel_matrix', 'mag_soft_iron'):
            matrix = getattr(self, name)
            if matrix != IDENTITY and np.linalg.matrix_rank(np.reshape(matrix, (3, 3))) < 3:
                raise SettingError(f'{name} must not be singular; no correction is {list(IDENTITY)}')

    def updated(self, values: Mapping[str, object]) -> 'Settings':
        """A copy with `values` in place. An unknown name or a bad value raises SettingError."""
        changes: dict[str, Any] = {name: value for name, value in values.items() if name not in UNUSED_GAINS}
        for name in changes:
            if name not in DECLARATIONS:
                raise SettingError(describe_unknown(name))
        return dataclasses.replace(self, **changes)

    def changed_live(self, values: Mapping[str, object]) -> 'Settings':
        """`updated`, for a filter that is running."""
        changed = self.updated(values)
        for name, declaration in DECLARATIONS.items():
            if not declaration.live and getattr(changed, name) != getattr(self, name):
                raise SettingError(f'{name} is read-only while the filter runs: set it at the start')
        return changed


DECLARATIONS: dict[str, Declaration] = {
    field.name: field.metadata['declaration'] for field in dataclasses.fields(Settings)
}


def describe_unknown(name: str, also_known: Iterable[str] = ()) -> str:
    """A sentence on a name that is no setting, with the nearest real one."""
    known = [*DECLARATIONS, *UNUSED_GAINS, *also_known]
    plain = name.strip('_').lower()
    prefixes = [real for real in known if plain.startswith(real)]  # use_magnetic_field_msg is use_mag.
    nearest = difflib.get_close_matches(plain, prefixes or known, n=1, cutoff=0.0)[0]
    return f'unknown parameter {name!r}: did you mean {nearest!r}?'


def describe_unused_gains(names: Iterable[str], settings: Settings) -> str | None:
    """A sentence on the imu_tools gains among `names`, if there are any."""
    given = ', '.join(name for name in names if name in UNUSED_GAINS)
    if not given:
        return None
    if settings.filter == 'classic':
        return f'{given}: accepted and not used. Set tilt_time_constant and heading_time_constant instead.'
    return f'{given}: accepted and not used. The adaptive filter does not need gains: it finds its own.'

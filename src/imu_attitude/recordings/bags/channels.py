"""Which channels hold something of use, and in which fields."""

import dataclasses
from collections.abc import Mapping

from imu_attitude.message_types import TYPE_NAMES, Kind
from imu_attitude.recordings.bags.definitions import structures, types_of
from imu_attitude.recordings.bags.storage import Channel
from imu_attitude.recordings.topics import words

IMU = TYPE_NAMES['imu']
FIELD = TYPE_NAMES['field']
ODOMETRY = TYPE_NAMES['odometry']
TRANSFORMS = 'tf2_msgs/msg/TFMessage'
IMU_VECTORS = {'angular_velocity', 'linear_acceleration'}  # What makes a type an IMU's.
_VECTOR = TYPE_NAMES['vector']
_FIELD_WORDS = {'mag', 'magfield', 'magnetic', 'magnetometer'}  # In the name of a vector's topic.

Paths = Mapping[str, tuple[str, ...]]  # For each named value, the fields that make it up.


def xyz(path: str) -> tuple[str, ...]:
    return tuple(f'{path}.{axis}' for axis in 'xyz')


def wxyz(path: str) -> tuple[str, ...]:
    return (f'{path}.w', *xyz(path))


def _with_covariance(name: str, parts: tuple[str, ...]) -> Paths:
    return {name: parts, f'{name}_covariance': (f'{name}_covariance',)}


def _pose(path: str) -> Paths:
    return {'position': xyz(f'{path}.position'), 'orientation': wxyz(f'{path}.orientation')}


def _twist(path: str) -> Paths:
    return {'linear': xyz(f'{path}.linear'), 'angular': xyz(f'{path}.angular')}


_POSE_WITH_COVARIANCE = {**_pose('pose.pose'), 'pose_covariance': ('pose.covariance',)}
_TWIST_WITH_COVARIANCE = {**_twist('twist.twist'), 'twist_covariance': ('twist.covariance',)}
_PATHS: dict[Kind, Paths] = {
    'imu': {
        **_with_covariance('orientation', wxyz('orientation')),
        **_with_covariance('angular_velocity', xyz('angular_velocity')),
        **_with_covariance('linear_acceleration', xyz('linear_acceleration')),
    },
    'field': _with_covariance('magnetic_field', xyz('magnetic_field')),
    'odometry': {**_POSE_WITH_COVARIANCE, **_TWIST_WITH_COVARIANCE},
    'quaternion': {'orientation': wxyz('quaternion')},
    'pose': _pose('pose'),
    'pose_with_covariance': _POSE_WITH_COVARIANCE,
    'transform': {'position': xyz('transform.translation'), 'orientation': wxyz('transform.rotation')},
    'vector': {'linear': xyz('vector')},
    'twist': _twist('twist'),
    'twist_with_covariance': _TWIST_WITH_COVARIANCE,
    'fix': {
        'status': ('status.status',),
        'service': ('status.service',),
        'place': ('latitude', 'longitude', 'altitude'),
        'place_covariance': ('position_covariance',),
        'covariance_type': ('position_covariance_type',),
    },
}
_STANDARD = {TYPE_NAMES[kind]: (kind, paths) for kind, paths in _PATHS.items()}


@dataclasses.dataclass(frozen=True)
class TypedChannel:
    """A channel, with the kind of message on it and the fields that hold its values."""

    channel: Channel
    kind: Kind
    paths: Paths
    type: str  # The channel's, unless that has no definition and is taken for Imu.
    inside: str = ''  # The path, such as imu., of the message with the values, if another holds it.
    suffix: str = ''  # What tells it from others of its kind on the channel.

    @property
    def topic(self) -> str:
        return self.channel.topic + self.suffix


def recognise_channel(channel: Channel) -> list[TypedChannel]:
    """All on a channel that this package uses."""
    if channel.encoding not in ('cdr', 'ros1'):
        return []
    if _FIELD_WORDS.intersection(words(channel.topic)) and (field := as_field(channel)):
        return [field]
    if channel.type in _STANDARD:
        return [TypedChannel(channel, *_STANDARD[channel.type], channel.type)]
    if 'linear_acceleration' not in channel.definition:
        return []  # The search in the text spares parsing the definitions of all other topics.
    found = list(structures(channel))
    imus = [path for path, _, fields in found if fields >= IMU_VECTORS]
    fields = [path for path, name, _ in found if name == FIELD]
    return _within(channel, IMU, imus) + _within(channel, FIELD, fields) if imus else []


def _within(channel: Channel, name: str, places: list[str]) -> list[TypedChannel]:
    """Messages like the standard type `name` at these paths. Several are told apart as /topic/field."""
    kind, paths = _STANDARD[name]
    return [
        TypedChannel(
            channel,
            kind,
            {value: tuple(place + part for part in parts) for value, parts in paths.items()},
            channel.type,
            place,
            f'/{place.replace(".", "/")}'.rstrip('/') if len(places) > 1 else '',
        )
        for place in places
    ]


def as_field(channel: Channel) -> TypedChannel | None:
    """For a vector topic that is a magnetometer's, by its name or by the user's word."""
    paths = {'magnetic_field': xyz('vector')}
    return TypedChannel(channel, 'field', paths, _VECTOR) if channel.type == _VECTOR else None


def as_imu(channel: Channel) -> TypedChannel | None:
    """For a type that nothing defines, on the chance that it is Imu under another name."""
    unknown = channel.encoding == 'cdr' and channel.type not in types_of(channel)
    return TypedChannel(channel, *_STANDARD[IMU], IMU) if unknown else None

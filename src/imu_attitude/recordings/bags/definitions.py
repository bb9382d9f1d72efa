"""Message types: their definitions, what each is good for, and where its values are."""

import dataclasses
import functools
import re
from collections.abc import Mapping

from rosbags.interfaces import Nodetype
from rosbags.interfaces.typing import Typesdict
from rosbags.typesys import Stores, TypesysError, get_types_from_idl, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from imu_attitude.message_types import TYPE_NAMES, Kind
from imu_attitude.recordings.bags.storage import Channel
from imu_attitude.recordings.topics import words

IMU = TYPE_NAMES['imu']
ODOMETRY = TYPE_NAMES['odometry']
TRANSFORMS = 'tf2_msgs/msg/TFMessage'
_VECTOR = 'geometry_msgs/msg/Vector3Stamped'
_FIELD_WORDS = {'mag', 'magfield', 'magnetic', 'magnetometer'}  # In the name of a vector's topic.

Paths = Mapping[str, tuple[str, ...]]  # For each named value, the fields that make it up.


def xyz(path: str) -> tuple[str, ...]:
    return tuple(f'{path}.{axis}' for axis in 'xyz')


def wxyz(path: str) -> tuple[str, ...]:
    return (f'{path}.w', *xyz(path))


def _with_covariance(name: str, parts: tuple[str, ...]) -> Paths:
    return {name: parts, f'{name}_covariance': (f'{name}_covariance',)}


STANDARD: dict[str, tuple[Kind, Paths]] = {
    IMU: (
        'imu',
        {
            **_with_covariance('orientation', wxyz('orientation')),
            **_with_covariance('angular_velocity', xyz('angular_velocity')),
            **_with_covariance('linear_acceleration', xyz('linear_acceleration')),
        },
    ),
    TYPE_NAMES['field']: ('field', _with_covariance('magnetic_field', xyz('magnetic_field'))),
    _VECTOR: ('field', _with_covariance('magnetic_field', xyz('vector'))),
    ODOMETRY: (
        'odometry',
        {
            'position': xyz('pose.pose.position'),
            'orientation': wxyz('pose.pose.orientation'),
            'pose_covariance': ('pose.covariance',),
            'linear': xyz('twist.twist.linear'),
            'angular': xyz('twist.twist.angular'),
            'twist_covariance': ('twist.covariance',),
        },
    ),
    'geometry_msgs/msg/PoseStamped': ('pose', {'orientation': wxyz('pose.orientation')}),
    'geometry_msgs/msg/PoseWithCovarianceStamped': ('pose', {'orientation': wxyz('pose.pose.orientation')}),
    'geometry_msgs/msg/TransformStamped': ('pose', {'orientation': wxyz('transform.rotation')}),
    'geometry_msgs/msg/QuaternionStamped': ('pose', {'orientation': wxyz('quaternion')}),
}


@dataclasses.dataclass(frozen=True)
class Reading:
    """How to read a channel."""

    channel: Channel
    kind: Kind
    paths: Paths
    type: str  # The channel's, unless that has no definition and is taken for Imu.


@functools.cache
def standard_types() -> Typestore:
    """The types of a ROS 2 install. Those used here are the same in every distribution."""
    return get_typestore(Stores.ROS2_HUMBLE)


def types_of(channel: Channel) -> Typesdict:
    """The definitions that the bag carries for a channel, or else the standard ones."""
    if embedded := _parse(channel.definition, channel.type):
        return {**get_typestore(Stores.EMPTY).fielddefs, **embedded}
    store = get_typestore(Stores.ROS1_NOETIC) if channel.encoding == 'ros1' else standard_types()
    return store.fielddefs


@functools.cache
def _parse(definition: str, name: str) -> Typesdict:
    """The types in a definition, or none if it is unusable."""
    try:
        sections = re.split(r'^=+\nIDL: .*\n', definition, flags=re.MULTILINE)
        if len(sections) > 1 or re.search(r'\bmodule\s+\w+\s*\{', definition):
            idl = [re.sub(r'^#include.*$', '', text, flags=re.MULTILINE) for text in sections if text.strip()]
            types = {key: value for text in idl for key, value in get_types_from_idl(text).items()}
        else:
            types = get_types_from_msg(definition, name) if definition.strip() else {}
    except (TypesysError, AssertionError, ValueError, RecursionError):
        return {}
    fields = [description for _, descriptions in types.values() for _, description in descriptions]
    used = {description[1] for description in fields if description[0] == Nodetype.NAME}
    complete = all(other in types or other.startswith('builtin_interfaces/') for other in used)
    return types if name in types and complete else {}


def reading_of(channel: Channel) -> Reading | None:
    """How to read a channel, if it holds anything that this package uses."""
    if channel.encoding not in ('cdr', 'ros1'):
        return None
    if channel.type == _VECTOR and not _FIELD_WORDS.intersection(words(channel.topic)):
        return None
    if channel.type in STANDARD:
        return Reading(channel, *STANDARD[channel.type], channel.type)
    if 'linear_acceleration' in channel.definition:  # Spares parsing the definitions of all other topics.
        _, fields = _parse(channel.definition, channel.type).get(channel.type, ([], []))
        if {'angular_velocity', 'linear_acceleration'} <= {name for name, _ in fields}:
            return Reading(channel, *STANDARD[IMU], channel.type)
    return None


def as_field(channel: Channel) -> Reading | None:
    """For a vector topic that the user calls a magnetometer although its name does not."""
    return Reading(channel, *STANDARD[_VECTOR], _VECTOR) if channel.type == _VECTOR else None


def as_imu(channel: Channel) -> Reading | None:
    """For a type that nothing defines, on the chance that it is Imu under another name."""
    unknown = channel.encoding == 'cdr' and channel.type not in types_of(channel)
    return Reading(channel, *STANDARD[IMU], IMU) if unknown else None

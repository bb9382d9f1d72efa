"""A recording's events as ROS messages."""

import functools
from collections.abc import Iterable, Sequence

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Quaternion, Transform, TransformStamped, Vector3
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr
from imu_attitude.recordings import Event, StaticTransform

_writer = functools.lru_cache(maxsize=64)(cdr.MessageWriter)  # A topic has a frame or two.


def message_of(event: Event) -> bytes:
    """What to publish. Bytes cost a tenth of a message object."""
    return _writer(event.kind, event.frame_id, event.child_frame_id).write(event.stamp, event.values)


def clock_message(nanoseconds: int) -> Clock:
    return Clock(clock=_time(max(0, nanoseconds)))  # A ROS clock cannot be negative; a CSV's times can.


def static_message(transforms: Iterable[StaticTransform]) -> TFMessage:
    return TFMessage(
        transforms=[
            TransformStamped(
                header=Header(frame_id=parent),
                child_frame_id=child,
                transform=Transform(translation=_vector(position), rotation=_quaternion(rotation)),
            )
            for parent, child, rotation, position in transforms
        ]
    )


def _time(nanoseconds: int) -> Time:
    sec, nanosec = divmod(nanoseconds, 10**9)
    return Time(sec=sec, nanosec=nanosec)


def _vector(values: Sequence[float]) -> Vector3:
    x, y, z = map(float, values)
    return Vector3(x=x, y=y, z=z)


def _quaternion(values: Sequence[float]) -> Quaternion:
    w, x, y, z = map(float, values)
    return Quaternion(x=x, y=y, z=z, w=w)

"""A recording's events as ROS messages."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Quaternion, Transform, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from imu_attitude.recordings import Event, StaticTransform
from imu_attitude.ros import cdr

_writer = functools.lru_cache(maxsize=16)(cdr.Writer)  # A recording has a frame or two.


def message_of(event: Event) -> object:
    """What to publish: bytes for the frequent sensors, which cost a tenth of a message object."""
    values = event.values
    if event.kind == 'odometry':
        return _odometry(event)
    if event.kind == 'field':
        numbers = _with_covariance(values, 'magnetic_field')
    else:
        w, x, y, z, *covariance = _with_covariance(values, 'orientation')
        numbers = [x, y, z, w, *covariance]
        numbers += _with_covariance(values, 'angular_velocity') + _with_covariance(
            values, 'linear_acceleration'
        )
    return _writer(event.frame_id, len(numbers)).write(*divmod(event.stamp, 10**9), numbers)


def clock_message(nanoseconds: int) -> Clock:
    return Clock(clock=_time(max(0, nanoseconds)))  # A ROS clock cannot be negative; a CSV's times can.


def static_message(transforms: Iterable[StaticTransform]) -> TFMessage:
    return TFMessage(
        transforms=[
            TransformStamped(
                header=Header(frame_id=parent),
                child_frame_id=child,
                transform=Transform(translation=_xyz(Vector3, position), rotation=_quaternion(rotation)),
            )
            for parent, child, rotation, position in transforms
        ]
    )


def _with_covariance(values: Mapping[str, list[float]], name: str) -> list[float]:
    return values[name] + values[f'{name}_covariance']


def _odometry(event: Event) -> Odometry:
    values = event.values
    header = Header(stamp=_time(event.stamp), frame_id=event.frame_id)
    message = Odometry(header=header, child_frame_id=event.child_frame_id)
    message.pose.pose.position = _xyz(Point, values['position'])
    message.pose.pose.orientation = _quaternion(values['orientation'])
    message.pose.covariance[:] = values['pose_covariance']
    message.twist.twist.linear = _xyz(Vector3, values['linear'])
    message.twist.twist.angular = _xyz(Vector3, values['angular'])
    message.twist.covariance[:] = values['twist_covariance']
    return message


def _time(nanoseconds: int) -> Time:
    sec, nanosec = divmod(nanoseconds, 10**9)
    return Time(sec=sec, nanosec=nanosec)


def _xyz(kind: Any, values: Sequence[float]) -> Any:
    x, y, z = map(float, values)
    return kind(x=x, y=y, z=z)


def _quaternion(values: Sequence[float]) -> Quaternion:
    w, x, y, z = map(float, values)
    return Quaternion(x=x, y=y, z=z, w=w)

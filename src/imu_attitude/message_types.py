"""The ROS messages that are read, by kind. The node, the player and the file readers share these tables."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

Kind = Literal[
    'imu',
    'field',
    'odometry',
    'quaternion',
    'pose',
    'pose_with_covariance',
    'transform',
    'vector',
    'twist',
    'twist_with_covariance',
    'fix',
]

TYPE_NAMES: dict[Kind, str] = {
    'imu': 'sensor_msgs/msg/Imu',
    'field': 'sensor_msgs/msg/MagneticField',
    'odometry': 'nav_msgs/msg/Odometry',
    'quaternion': 'geometry_msgs/msg/QuaternionStamped',
    'pose': 'geometry_msgs/msg/PoseStamped',
    'pose_with_covariance': 'geometry_msgs/msg/PoseWithCovarianceStamped',
    'transform': 'geometry_msgs/msg/TransformStamped',
    'vector': 'geometry_msgs/msg/Vector3Stamped',
    'twist': 'geometry_msgs/msg/TwistStamped',
    'twist_with_covariance': 'geometry_msgs/msg/TwistWithCovarianceStamped',
    'fix': 'sensor_msgs/msg/NavSatFix',
}
_POSE = {'position': 3, 'orientation': 4}
_TWIST = {'linear': 3, 'angular': 3}
# The values of each kind in the message's order, and how many numbers each has.
WIDTHS: dict[Kind, dict[str, int]] = {
    'imu': {
        'orientation': 4,
        'orientation_covariance': 9,
        'angular_velocity': 3,
        'angular_velocity_covariance': 9,
        'linear_acceleration': 3,
        'linear_acceleration_covariance': 9,
    },
    'field': {'magnetic_field': 3, 'magnetic_field_covariance': 9},
    'odometry': {**_POSE, 'pose_covariance': 36, **_TWIST, 'twist_covariance': 36},
    'quaternion': {'orientation': 4},
    'pose': _POSE,
    'pose_with_covariance': {**_POSE, 'pose_covariance': 36},
    'transform': _POSE,
    'vector': {'linear': 3},
    'twist': _TWIST,
    'twist_with_covariance': {**_TWIST, 'twist_covariance': 36},
    # The place is latitude and longitude in degrees, and altitude in m.
    'fix': {'status': 1, 'service': 1, 'place': 3, 'place_covariance': 9, 'covariance_type': 1},
}
INTEGERS = {'status': 'b', 'service': 'H', 'covariance_type': 'B'}  # By struct's codes. The rest are doubles.
WITH_CHILD_FRAME: tuple[Kind, ...] = ('odometry', 'transform')  # A child_frame_id follows their header.
NOT_REPORTED = -1.0  # As the first element of a value's own covariance (sensor_msgs/Imu, REP 145).


class Message(NamedTuple):
    """One message, from a topic or a file. Quaternions are (w, x, y, z)."""

    kind: Kind
    stamp: int  # ns
    frame_id: str
    child_frame_id: str
    values: Mapping[str, Sequence[float]]  # As in WIDTHS.

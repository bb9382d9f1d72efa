"""The ROS messages that are read, by kind. The node, the player and the file readers share these tables."""

from typing import Literal

Kind = Literal['imu', 'field', 'odometry', 'pose']

# The type that carries each kind on a topic. A pose is only read from files, as a reference.
TYPE_NAMES: dict[Kind, str] = {
    'imu': 'sensor_msgs/msg/Imu',
    'field': 'sensor_msgs/msg/MagneticField',
    'odometry': 'nav_msgs/msg/Odometry',
}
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
    'odometry': {
        'position': 3,
        'orientation': 4,
        'pose_covariance': 36,
        'linear': 3,
        'angular': 3,
        'twist_covariance': 36,
    },
    'pose': {'orientation': 4},
}
WITH_CHILD_FRAME: tuple[Kind, ...] = ('odometry',)  # These have a child_frame_id after the header.
NOT_REPORTED = -1.0  # As the first element of a value's own covariance (sensor_msgs/Imu, REP 145).

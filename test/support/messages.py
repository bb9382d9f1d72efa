"""Parts of ROS messages."""

from geometry_msgs.msg import Vector3


def vector(values):
    x, y, z = map(float, values)
    return Vector3(x=x, y=y, z=z)

"""Messages for the codec's tests. Big-endian bytes come from rosbags, and rclpy vouches for them."""

from geometry_msgs.msg import Quaternion, TransformStamped
from hypothesis import strategies as st
from rclpy.serialization import deserialize_message, serialize_message
from rosbags.typesys import Stores, get_typestore
from sensor_msgs.msg import Imu
from std_msgs.msg import Header

from support.messages import vector

STORE = get_typestore(Stores.ROS2_HUMBLE)
frames = st.text(st.characters(codec='utf-8', exclude_characters='\0'), max_size=40)
secs = st.integers(-(2**31), 2**31 - 1)
nanosecs = st.integers(0, 2**32 - 1)
paddings = st.binary(max_size=3)


def doubles(count):
    return st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=count, max_size=count)


def header(sec, nanosec, frame):
    result = Header(frame_id=frame)
    result.stamp.sec, result.stamp.nanosec = sec, nanosec
    return result


def rotation(values):
    return Quaternion(**dict(zip('xyzw', values, strict=True)))


def imu_message(head, numbers):
    return Imu(
        header=head,
        orientation=rotation(numbers[:4]),
        orientation_covariance=numbers[4:13],
        angular_velocity=vector(numbers[13:16]),
        angular_velocity_covariance=numbers[16:25],
        linear_acceleration=vector(numbers[25:28]),
        linear_acceleration_covariance=numbers[28:37],
    )


def link_message(head, child, numbers):
    link = TransformStamped(header=head, child_frame_id=child)
    link.transform.translation, link.transform.rotation = vector(numbers[:3]), rotation(numbers[3:])
    return link


def serialise(message, big_endian=False):
    data = serialize_message(message)
    if big_endian:
        name = f'{type(message).__module__.split(".")[0]}/msg/{type(message).__name__}'
        data = bytes(STORE.serialize_cdr(STORE.deserialize_cdr(data, name), name, little_endian=False))
        assert data[:2] == b'\0\0'
        assert deserialize_message(data, type(message)) == message
    return data


COUNTING = [float(number) for number in range(37)]

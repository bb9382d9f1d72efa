"""The bytes that the node writes by hand, read by Cyclone DDS with types declared here."""

import math
from dataclasses import dataclass

import numpy as np

from support import unavailable

from .rig import G, degrees, stamp_of, wxyz

try:
    from cyclonedds.core import Policy, Qos
    from cyclonedds.domain import Domain, DomainParticipant
    from cyclonedds.idl import IdlStruct
    from cyclonedds.idl.types import array, float64, int32, sequence, uint32
    from cyclonedds.sub import DataReader
    from cyclonedds.topic import Topic
except ImportError:
    unavailable('the cyclonedds package is not installed')

# Cyclone DDS knows nothing of ROS_AUTOMATIC_DISCOVERY_RANGE. It also finds the type descriptions of
# Fast DDS 3 (vendor 1.15) invalid, so it is told to match types by name, as ROS does.
LOOPBACK_ONLY = """
<CycloneDDS><Domain>
  <General>
    <Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>
    <AllowMulticast>false</AllowMulticast>
  </General>
  <Discovery>
    <ParticipantIndex>auto</ParticipantIndex>
    <Peers><Peer address="127.0.0.1"/></Peers>
  </Discovery>
  <Compatibility><IgnoreTypeInformation>1.15</IgnoreTypeInformation></Compatibility>
</Domain></CycloneDDS>
"""


@dataclass
class Time(IdlStruct, typename='builtin_interfaces::msg::dds_::Time_'):
    sec: int32
    nanosec: uint32


@dataclass
class Header(IdlStruct, typename='std_msgs::msg::dds_::Header_'):
    stamp: Time
    frame_id: str


@dataclass
class Quaternion(IdlStruct, typename='geometry_msgs::msg::dds_::Quaternion_'):
    x: float64
    y: float64
    z: float64
    w: float64


@dataclass
class Imu(IdlStruct, typename='sensor_msgs::msg::dds_::Imu_'):
    header: Header
    orientation: Quaternion
    orientation_covariance: array[float64, 9]
    angular_velocity: array[float64, 3]
    angular_velocity_covariance: array[float64, 9]
    linear_acceleration: array[float64, 3]
    linear_acceleration_covariance: array[float64, 9]


@dataclass
class TransformStamped(IdlStruct, typename='geometry_msgs::msg::dds_::TransformStamped_'):
    header: Header
    child_frame_id: str
    translation: array[float64, 3]
    rotation: Quaternion


@dataclass
class TFMessage(IdlStruct, typename='tf2_msgs::msg::dds_::TFMessage_'):
    transforms: sequence[TransformStamped]


def test_cyclone_dds_reads_the_imu_message_and_the_transform(attitude, domain):
    rig = attitude()
    _configuration = Domain(domain, LOOPBACK_ONLY)  # In force for as long as the name lives.
    participant = DomainParticipant(domain)
    qos = Qos(Policy.Reliability.Reliable(max_blocking_time=0), Policy.History.KeepLast(1))
    imu_reader = DataReader(participant, Topic(participant, 'rt/imu/data', Imu), qos)
    tf_reader = DataReader(participant, Topic(participant, 'rt/tf', TFMessage), qos)
    accel = (0.0, G / 2, G * math.sqrt(0.75))
    with rig.streaming(gyro=(0.001, 0.002, 0.003), accel=accel):
        (tf,) = rig.graph.wait_until(tf_reader.take, 'a transform')
        (message,) = rig.graph.wait_until(imu_reader.take, 'an Imu message')
        (link,) = tf.transforms
        rig.graph.wait_until(lambda: stamp_of(rig.outputs[-1]) >= max(stamp_of(message), stamp_of(link)))
    by_stamp = {stamp_of(out): out for out in rig.outputs}

    twin = by_stamp[stamp_of(message)]
    assert message.header.frame_id == 'imu_link'
    assert wxyz(message.orientation).tolist() == wxyz(twin.orientation).tolist()
    assert list(message.orientation_covariance) == twin.orientation_covariance.tolist()
    assert message.angular_velocity[2] == twin.angular_velocity.z
    assert tuple(message.linear_acceleration) == accel
    assert (link.header.frame_id, link.child_frame_id, list(link.translation)) == (
        'odom',
        'imu_link',
        [0, 0, 0],
    )
    assert wxyz(link.rotation).tolist() == wxyz(by_stamp[stamp_of(link)].orientation).tolist()
    np.testing.assert_allclose(degrees(link.rotation)[0], 30, atol=0.5)

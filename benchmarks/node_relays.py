"""Nodes that publish an Imu and a transform for each input and filter nothing, for node_cost.py.

python benchmarks/node_relays.py floor|ordinary [--ros-args ...]
"""

import contextlib
import sys

import rclpy
from geometry_msgs.msg import TransformStamped
from rclpy.executors import ExternalShutdownException
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage

DEPTH = 1000


def transform(imu: Imu) -> TFMessage:
    link = TransformStamped(child_frame_id='imu_link')
    link.header.stamp, link.header.frame_id = imu.header.stamp, 'odom'
    link.transform.rotation = imu.orientation
    return TFMessage(transforms=[link])


def floor(node: Node) -> None:
    """One wait set and raw bytes. It answers no service, reads no field and copies only the stamp."""
    output, tf = node.create_publisher(Imu, 'imu/data', DEPTH), node.create_publisher(TFMessage, '/tf', DEPTH)
    handle = node.create_subscription(Imu, 'imu/data_raw', print, DEPTH, raw=True).handle
    template = serialize_message(transform(Imu()))
    head, tail = template[:8], template[16:]
    wait_set = rclpy_implementation.WaitSet(1, 0, 0, 0, 0, 0, node.context.handle)
    while True:
        wait_set.clear_entities()
        wait_set.add_subscription(handle)
        wait_set.wait(200_000_000)
        if message := handle.take_message(Imu, True):
            output.publish(message[0])
            tf.publish(head + message[0][4:12] + tail)


def ordinary(node: Node) -> None:
    """As the tutorials write a node: typed messages and rclpy.spin."""
    output, tf = node.create_publisher(Imu, 'imu/data', DEPTH), node.create_publisher(TFMessage, '/tf', DEPTH)

    def relay(message: Imu) -> None:
        output.publish(message)
        tf.publish(transform(message))

    node.create_subscription(Imu, 'imu/data_raw', relay, DEPTH)
    rclpy.spin(node)


if __name__ == '__main__':
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        {'floor': floor, 'ordinary': ordinary}[sys.argv[1]](Node('relay'))

"""Publishes a recording as the attitude node's inputs."""

import time
from collections.abc import Iterable

from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage

from imu_attitude.aids import ACCEL, MAG
from imu_attitude.recordings import Recording
from imu_attitude.ros.handshake import wait_for_filter
from imu_attitude.ros.lifecycle import Running, close
from imu_attitude.ros.message_classes import message_class
from imu_attitude.ros.pacing import QUEUE, finish_sending, wait_until
from imu_attitude.ros.player import messages
from imu_attitude.ros.player.schedule import Cue

IMU_TOPIC = 'imu/data_raw'
_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_MOST_CATCH_UP = 0.5  # s. After a longer stall (Ctrl-Z), playing goes on from there instead of in a flood.


class Player:
    def __init__(self, name: str, recording: Recording, running: Running) -> None:
        self.played = 0  # IMU samples.
        self._node = node = Node(name)
        self._running = running
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._clock = node.create_publisher(Clock, '/clock', 1)
        if recording.static_transforms:
            static = node.create_publisher(TFMessage, '/tf_static', _LATCHED)
            static.publish(messages.static_message(recording.static_transforms))
        self._imu = node.create_publisher(Imu, IMU_TOPIC, QUEUE)
        self._publishers = {('imu', recording.topic): self._imu}
        others = set(recording.played)
        if accel_topic := recording.accel_topic or recording.settings.accel_topic:
            others.add((ACCEL.kind, accel_topic))
        for kind, topic in sorted(others):
            try:
                name = MAG.fixed_topic if kind == MAG.kind else topic
                self._publishers[kind, topic] = node.create_publisher(message_class(kind), name, QUEUE)
            except InvalidTopicNameException:
                node.get_logger().warning(f'Leaving out {topic!r}, which ROS 2 does not allow as a name')

    @property
    def topic(self) -> str:
        return str(self._imu.topic_name)

    def wait_for_filter(self) -> None:
        wait_for_filter(self._node, IMU_TOPIC, self._executor, self._running)

    def play(self, cues: Iterable[Cue], rate: float) -> None:
        start = None
        for event, seconds, clock in cues:
            earliest = time.monotonic() - seconds / rate
            start = earliest if start is None else max(start, earliest - _MOST_CATCH_UP)
            if not wait_until(start + seconds / rate, self._executor, self._running):
                return
            if clock is not None:
                self._clock.publish(messages.clock_message(clock))
            if publisher := self._imu if event.is_sample else self._publishers.get((event.kind, event.topic)):
                publisher.publish(messages.message_of(event))
            self.played += event.is_sample

    def finish(self) -> None:
        finish_sending(self._node, self._running)

    def close(self) -> None:
        close(self._node)

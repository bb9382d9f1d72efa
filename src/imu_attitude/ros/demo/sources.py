"""What the demo feeds the node, and the orientations to hold the node's against."""

import math
from collections.abc import Iterator, Sequence
from typing import Protocol

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from imu_attitude import cdr
from imu_attitude.message_types import NOT_REPORTED
from imu_attitude.recordings import Event, Recording
from imu_attitude.ros import simulator
from imu_attitude.ros.pacing import QUEUE
from imu_attitude.ros.player.schedule import schedule
from imu_attitude.settings import Settings


class Source(Protocol):
    title: str
    command: list[str]  # An executable of this package, and its arguments.
    reference_name: str
    shares_heading: bool  # Whether the reference's yaw means the same as the node's.
    count: int  # Of the IMU messages that `command` sends.

    def listen(self, node: Node) -> None: ...

    def reference(self, stamp: int) -> Sequence[float] | None:
        """The orientation that goes with the node's next output, if there is one."""


def read_orientation(reader: cdr.Reader, data: bytes) -> tuple[int, tuple[float, ...]]:
    """The stamp in ns and the quaternion (w, x, y, z), by a reader of that field."""
    sec, nanosec, (x, y, z, w) = reader.read(data)
    return sec * 10**9 + nanosec, (w, x, y, z)


class Simulation:
    reference_name = "the simulator's truth"

    def __init__(self, motion: str, seconds: float, settings: Settings) -> None:
        self.title = f'a simulated IMU ({motion})'
        parameters = [f'motion:={motion}', f'duration:={max(seconds, 1e-6):f}', 'wait_for_filter:=true']
        parameters += [
            f'{aid.topic_setting}:="{topic}"' for aid in simulator.AIDS if (topic := aid.topic(settings))
        ]
        self.command = [simulator.NAME, '--ros-args', *(word for each in parameters for word in ('-p', each))]
        self.shares_heading = settings.world_frame == 'enu'
        self.count = simulator.sample_count(seconds, simulator.DEFAULT_RATE)
        self._truth: dict[int, Sequence[float]] = {}

    def listen(self, node: Node) -> None:
        reader = cdr.Reader('d' * 7, wanted=range(3, 7))

        def remember(data: bytes) -> None:
            stamp, self._truth[stamp] = read_orientation(reader, data)

        node.create_subscription(PoseStamped, simulator.TRUTH_TOPIC, remember, QUEUE, raw=True)

    def reference(self, stamp: int) -> Sequence[float] | None:
        return self._truth.pop(stamp, None)


class Replay:
    """Reads the recording alongside the player, one IMU message for each output."""

    reference_name = "the device's own orientation"
    shares_heading = False

    def __init__(self, recording: Recording, seconds: float, arguments: Sequence[str]) -> None:
        self.title = recording.path.absolute().name
        self.command = ['imu-attitude', 'play', *arguments]
        if seconds == math.inf:
            self.count = sum(len(batch.stamps) for batch in recording.batches())
        else:
            self.count = sum(1 for _ in _imu_events(recording, seconds))
        self._inputs = _imu_events(recording, seconds)

    def listen(self, node: Node) -> None:
        """Nothing to hear."""

    def reference(self, stamp: int) -> Sequence[float] | None:
        event = next((event for event in self._inputs if event.stamp == stamp), None)
        if event is None or event.values['orientation_covariance'][0] == NOT_REPORTED:
            return None
        orientation = event.values['orientation']
        # A driver with no orientation often leaves zeros, or the identity, without flagging them.
        return orientation if any(orientation[1:]) and math.isfinite(sum(orientation)) else None


def _imu_events(recording: Recording, seconds: float) -> Iterator[Event]:
    return (cue.event for cue in schedule(recording.events(), seconds) if cue.event.is_sample)

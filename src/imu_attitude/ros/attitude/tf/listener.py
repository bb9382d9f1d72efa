"""What other nodes publish on /tf_static and /tf."""

import contextlib
import math
import random
from collections.abc import Iterator

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr
from imu_attitude.frames.static_tree import StaticTree, frame_name
from imu_attitude.ros.attitude.inputs.subscriptions import Publishers
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.wait import Queue, Waiter

TOPIC = '/tf'
_DEPTH = 500  # Messages, and so the most that one look handles.
_BUDGET = 200.0  # Messages a second that listening to /tf may cost, averaged over time.
_CREDIT = 600.0  # Messages that one spell of listening may cost.
_FIRST_LOOK = 1.2  # s of listening, whatever the traffic, after a change: time to hear a 1 Hz publisher.
# s of listening after which a silent transform counts as gone. It doubles each time one proves not to be.
_PATIENCE = 2.0
_MOST_PATIENCE = 60.0


def _messages(queue: Queue) -> Iterator[bytes]:
    for _ in range(_DEPTH):
        if (message := queue.take()) is None:
            return
        yield message[0]


def _transforms(data: bytes) -> list[cdr.Transform]:
    """Another node's malformed transform is no concern of ours: tf2's listeners drop it too."""
    with contextlib.suppress(cdr.MalformedError):
        return cdr.read_transforms(data)
    return []


class StaticListener:
    """Keeps `tree` up to date."""

    def __init__(self, waiter: Waiter) -> None:
        qos = QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._queue = waiter.subscribe(TFMessage, '/tf_static', qos)
        self.links: dict[str, cdr.Transform] = {}
        self.tree = StaticTree()

    def update(self) -> bool:
        """Read what has come, and say whether any of it is new."""
        changed = False
        for data in _messages(self._queue):
            for link in _transforms(data):
                if self.links.get(link.child) != link:
                    self.links[link.child] = link
                    self.tree.add(*link)
                    changed = True
        return changed


class MovingListener:
    """Learns which frames other nodes move, at a cost that does not grow with the traffic on /tf.

    DDS spends CPU on every message that a subscription matches, read or not. So there is no subscription
    while we are the only publisher, and on a busy /tf it exists only in spells that a message budget allows.
    """

    def __init__(self, node: SettingsNode, waiter: Waiter) -> None:
        self._node = node
        self._waiter = waiter
        self.queue: Queue | None = None
        self._credit = _CREDIT
        self._listened = 0.0  # Seconds, and the clock for the times below.
        self._look_until = 0.0
        self._patience = _PATIENCE * random.uniform(1.0, 1.25)  # Two nodes like us must not resume together.
        self._heard: dict[str, float] = {}
        self._frames: set[str] = set()
        self._has_company = False
        self._older_sent: set[bytes] = set()
        self.sent: set[bytes] = set()  # Our own messages, which come back to us. The sender adds them.
        self.publishers = Publishers(node, TOPIC)
        self.links: dict[str, cdr.Transform] = {}  # By child; only those of the watched frames.

    def watch(self, frames: set[str]) -> None:
        """Learn the parents of `frames`."""
        if frames - self._frames:
            self._look(_FIRST_LOOK)
        self._frames = frames

    def update(self, seconds: float, thorough: bool, without_pause: bool) -> None:
        """`seconds` have passed with the robot running: a paused simulation's publishers have not gone."""
        known = len(self.publishers.endpoints)
        if self._frames and self.publishers.update(thorough):
            self._has_company = bool(self.publishers.others())
            one_left = self.links and len(self.publishers.endpoints) <= known
            self._look(min(self._patience, 2 * _PATIENCE) if one_left else _FIRST_LOOK)
        self._credit = min(self._credit + _BUDGET * seconds, _CREDIT)
        if self.queue:
            self._listened += seconds
            self._read(self.queue)
        if thorough:
            self._older_sent, self.sent = self.sent, set()
        has_others = bool(self._frames) and self._has_company
        for child in list(self.links):
            if not has_others or self._listened - self._heard[child] >= self._patience:
                del self.links[child]
        is_due = self._credit > 0 if self.queue else self._credit >= _CREDIT
        is_looking = seconds > 0 and self._listened < self._look_until
        self._listen(has_others and (is_due or is_looking or without_pause))

    def _look(self, seconds: float) -> None:
        self._look_until = max(self._look_until, self._listened + seconds)

    def _listen(self, wanted: bool) -> None:
        if wanted and not self.queue:
            qos = QoSProfile(depth=_DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)
            self.queue = self._waiter.subscribe(TFMessage, TOPIC, qos)
        elif self.queue and not wanted:
            self._node.destroy_subscription(self.queue.subscription)
            self.queue = None

    def _read(self, queue: Queue) -> None:
        endings = [frame.encode() + b'\x00' for frame in self._frames]
        for data in _messages(queue):
            self._credit = max(self._credit - 1, 0.0)
            if data in self.sent or data in self._older_sent or not any(text in data for text in endings):
                continue
            for link in _transforms(data):
                if (child := frame_name(link.child)) in self._frames:
                    self._hear(child, link._replace(parent=frame_name(link.parent)))

    def _hear(self, child: str, link: cdr.Transform) -> None:
        silence = self._listened - self._heard.get(child, math.inf)
        if child not in self.links and silence >= self._patience:
            self._patience = min(2 * self._patience, _MOST_PATIENCE)
        self._heard[child] = self._listened
        self.links[child] = link

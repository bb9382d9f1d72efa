"""Our transform on /tf."""

import collections
import math
from collections.abc import Sequence

import numpy as np
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr, quaternion
from imu_attitude._types import Floats
from imu_attitude.frames.edge import Edge
from imu_attitude.frames.gate import TfGate
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.tf.frames import Frames
from imu_attitude.ros.attitude.tf.listener import TOPIC
from imu_attitude.ros.attitude.wait import Waiter

_HOLD = 1.0  # s after the first sample, for static TF and the other publishers to be heard.
_MOST_HELD = 20_000  # Transforms: more than that second brings.
# Held transforms sent with each new one, and at each update: half the queue of a tf2 listener.
_RELEASE_PER_SAMPLE = 2
_RELEASE_PER_UPDATE = 50


class TfOutput:
    """Sends the orientation on the edge that `frames` allows, with stamps that never go back."""

    def __init__(self, node: SettingsNode, waiter: Waiter, frames: Frames) -> None:
        self._node = node
        self._frames = frames
        self._publish = waiter.sender(node.create_output(TFMessage, TOPIC))
        self._held: collections.deque[tuple[int, int, Sequence[float]]] = collections.deque(maxlen=_MOST_HELD)
        frames.on_turn = self._turn_held
        self._holding = True
        self._hold_until = math.inf
        self._gate = TfGate()
        self._edge: Edge | None = None
        self._matrix: list[list[float]] | None = None
        self._write = cdr.TransformWriter('', '').write

    @property
    def is_holding(self) -> bool:
        return self._holding and bool(self._held)

    def send(
        self, sec: int, nanosec: int, arrival: int, orientation: Sequence[float], restarted: bool
    ) -> None:
        settings = self._node.settings
        if not settings.publish_tf:  # Nobody listens for other publishers meanwhile: hold again.
            self._holding, self._hold_until = True, math.inf
            self._held.clear()
            return
        if not self._gate.admits(sec * 1_000_000_000 + nanosec, arrival, restarted, settings.tf_rate):
            return
        if self._holding or self._held:
            self._held.append((sec, nanosec, tuple(orientation)))  # Uncompiled, the list is reused.
            self._release(_RELEASE_PER_SAMPLE)
        else:
            self._transmit(sec, nanosec, orientation)

    def forget_held(self) -> None:
        """They are of another frame than the one that the edge is about to be chosen for."""
        self._held.clear()

    def update(self, now: float) -> None:
        """`now` is steady time in seconds."""
        if self.is_holding:
            self._hold_until = min(self._hold_until, now + _HOLD)
            self._holding = now < self._hold_until
        self._release(_RELEASE_PER_UPDATE)

    def _turn_held(self, turn: Floats) -> None:
        """So that TF starts without a step when the mounting is heard after the first samples."""
        if self._held:
            secs, nanosecs, orientations = zip(*self._held, strict=True)
            turned = quaternion.multiply(turn, orientations).tolist()
            self._held = collections.deque(zip(secs, nanosecs, turned, strict=True), maxlen=_MOST_HELD)

    def _release(self, most: int) -> None:
        if self._holding:
            return
        if self._frames.edge is None:
            self._held.clear()
        for _ in range(min(most, len(self._held))):
            self._transmit(*self._held.popleft())

    def _transmit(self, sec: int, nanosec: int, orientation: Sequence[float]) -> None:
        edge = self._frames.edge
        if edge is None:
            return
        if edge is not self._edge:
            self._prepare(edge)
        if self._matrix:
            w, x, y, z = orientation
            orientation = [a * w + b * x + c * y + d * z for a, b, c, d in self._matrix]
        data = self._write(sec, nanosec, orientation)
        if self._frames.moving.queue:
            self._frames.moving.sent.add(data)
        self._publish(data)

    def _prepare(self, edge: Edge) -> None:
        """The edge's rotation is linear in the orientation: a matrix spares each sample a call to numpy."""
        matrix = edge.rotation(np.eye(4)).T
        self._matrix = None if np.array_equal(matrix, np.eye(4)) else matrix.tolist()
        self._write = cdr.TransformWriter(edge.parent, edge.child).write
        self._edge = edge

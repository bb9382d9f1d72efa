"""Our transform on /tf. It is compiled, as it runs for each sample, and imports nothing from ROS."""

import collections
import math
from collections.abc import Callable

import numpy as np

from imu_attitude import cdr, quaternion
from imu_attitude._types import Floats
from imu_attitude.frames.edge import Edge
from imu_attitude.frames.gate import TfGate
from imu_attitude.settings import Settings

HOLD = 1.0  # s after the first sample, for static TF and the other publishers to be heard.
MOST_HELD = 20_000  # Transforms: more than that second brings.
# Held transforms sent with each new one, and at each update: half the queue of a tf2 listener.
RELEASE_PER_SAMPLE = 2
RELEASE_PER_UPDATE = 50


class TfOutput:
    """Sends the orientation on the edge that it was told to `follow`, with stamps that never go back."""

    def __init__(self, publish: Callable[[bytes], None], settings: Settings) -> None:
        self.publish = publish
        self.held: collections.deque[tuple[int, int, list[float]]] = collections.deque(maxlen=MOST_HELD)
        self.holding = True
        self.hold_until = math.inf
        self.gate = TfGate()
        self.edge: Edge | None = None
        self.sent: set[bytes] | None = None
        self.matrix = np.eye(4).tolist()  # From the IMU's orientation to the edge's rotation.
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.is_on, self.rate = settings.publish_tf, settings.tf_rate

    def follow(self, edge: Edge | None, sent: set[bytes] | None) -> None:
        """Take the edge that is ours, if there is one, and a set to which to add each message."""
        self.sent = sent
        if edge is not None and edge != self.edge:
            self.matrix = edge.rotation(np.eye(4)).T.tolist()  # It is linear in the orientation.
            blank = cdr.TransformWriter(edge.parent, edge.child).write(0, 0, (1.0, 0.0, 0.0, 0.0))
            self.message = cdr.editable(blank)
            self.signed_stamp = self.message[cdr.STAMP + 4 : cdr.FRAME + 4].cast('i')
            self.unsigned_stamp = self.message[cdr.STAMP + 4 : cdr.FRAME + 4].cast('I')
            self.rotation = self.message[len(blank) - 32 :].cast('d')
        self.edge = edge

    def is_holding(self) -> bool:
        return self.holding and bool(self.held)

    def send(self, sec: int, nanosec: int, arrival: int, orientation: list[float], restarted: bool) -> None:
        if not self.is_on:  # Nobody listens for other publishers meanwhile: hold again.
            self.holding, self.hold_until = True, math.inf
            self.held.clear()
        elif not self.gate.admits(sec * 1_000_000_000 + nanosec, arrival, restarted, self.rate):
            return
        elif self.holding or self.held:
            self.held.append((sec, nanosec, [orientation[i] for i in range(4)]))
            self.release(RELEASE_PER_SAMPLE)
        elif self.edge is not None:
            self.transmit(sec, nanosec, orientation)

    def forget_held(self) -> None:
        """They are of another frame than the one that the edge is about to be chosen for."""
        self.held.clear()

    def update(self, now: float) -> None:
        """`now` is steady time in seconds."""
        if self.is_holding():
            self.hold_until = min(self.hold_until, now + HOLD)
            self.holding = now < self.hold_until
        self.release(RELEASE_PER_UPDATE)

    def turn_held(self, turn: Floats) -> None:
        """So that TF starts without a step when the mounting is heard after the first samples."""
        if self.held:
            secs, nanosecs, orientations = zip(*self.held, strict=True)
            turned = quaternion.multiply(turn, orientations).tolist()
            self.held = collections.deque(zip(secs, nanosecs, turned, strict=True), maxlen=MOST_HELD)

    def release(self, most: int) -> None:
        if self.holding:
            return
        if self.edge is None:
            self.held.clear()
        orientation = [0.0, 0.0, 0.0, 0.0]
        for _ in range(min(most, len(self.held))):
            sec, nanosec, held = self.held.popleft()
            orientation[0], orientation[1], orientation[2], orientation[3] = held
            self.transmit(sec, nanosec, orientation)

    def transmit(self, sec: int, nanosec: int, orientation: list[float]) -> None:
        self.signed_stamp[0], self.unsigned_stamp[1] = sec, nanosec
        for row in range(4):
            total = 0.0
            for i in range(4):
                total += self.matrix[row][i] * orientation[i]
            self.rotation[(row + 3) % 4] = total  # To x, y, z, w.
        data = self.message.tobytes()
        if self.sent is not None:
            self.sent.add(data)
        self.publish(data)

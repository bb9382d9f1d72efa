"""Counts what the node publishes, and measures it against a reference."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr, quaternion
from imu_attitude._types import Floats
from imu_attitude.ros.demo.sources import Source, read_orientation
from imu_attitude.ros.pacing import QUEUE

_UP = (0.0, 0.0, 1.0)
_HALF_TURN = (0.0, 1.0, 0.0, 0.0)  # About x: between a world with z up and one with z down.


@dataclasses.dataclass
class Errors:
    """Running figures of an error, in degrees."""

    count: int = 0
    squares: float = 0.0
    worst: float = 0.0

    def add(self, radians: Floats) -> None:
        degrees = np.degrees(radians)
        self.count += len(degrees)
        self.squares += float(degrees @ degrees)
        self.worst = max(self.worst, float(degrees.max()))

    def __str__(self) -> str:
        return f'{math.sqrt(self.squares / self.count):.2f}° RMS, {self.worst:.2f}° at worst'


class Monitor:
    def __init__(self, node: Node, source: Source) -> None:
        self.node_is_up = False
        self.outputs = 0
        self.transforms = 0
        self.estimate: Sequence[float] | None = None  # The latest, and its reference.
        self.reference: Floats | None = None
        self.flipped = False  # Whether the reference's world has z the other way up.
        self.tilt, self.total = Errors(), Errors()
        self._source = source
        self._reader = cdr.Reader('d' * 37, wanted=range(4))
        self._pairs: list[tuple[Sequence[float], Sequence[float]]] = []
        source.listen(node)
        node.create_subscription(Imu, 'imu/data', self._on_output, QUEUE, raw=True)
        node.create_subscription(TFMessage, '/tf', self._on_transforms, QUEUE, raw=True)
        # Made last: a node that has found this subscription has found the others.
        node.create_subscription(DiagnosticArray, '/diagnostics', self._on_diagnostics, 1, raw=True)

    def compare(self) -> None:
        """Bring the errors up to date. One numpy call on many samples costs what it does on one."""
        if not self._pairs:
            return
        estimates, references = np.moveaxis(np.array(self._pairs), 1, 0)
        self._pairs.clear()
        ours, theirs = quaternion.rotate_frame(estimates, _UP), quaternion.rotate_frame(references, _UP)
        if not self.tilt.count:
            self.flipped = bool(ours[0] @ theirs[0] < 0)
        if self.flipped:
            references, theirs = quaternion.multiply(_HALF_TURN, references), -theirs
        self.tilt.add(quaternion.to_axis_angle(quaternion.shortest_arc(ours, theirs))[1])
        if self._source.shares_heading:
            self.total.add(quaternion.angle_between(estimates, references))
        self.reference = references[-1]

    def _on_output(self, data: bytes) -> None:
        stamp, self.estimate = read_orientation(self._reader, data)
        self.outputs += 1
        if reference := self._source.reference(stamp):
            self._pairs.append((self.estimate, reference))

    def _on_transforms(self, data: bytes) -> None:
        self.transforms += len(cdr.read_transforms(data))

    def _on_diagnostics(self, _data: bytes) -> None:
        self.node_is_up = True

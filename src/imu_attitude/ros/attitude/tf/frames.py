"""The IMU's place among the robot's frames: its mounting, and the edge that we may publish."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.frames.edge import Edge, Refusal, choose_edge
from imu_attitude.frames.static_tree import StaticTree, frame_name
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.health.finding import Finding
from imu_attitude.health.frames import refusal_finding
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.tf.listener import MovingListener, StaticListener
from imu_attitude.ros.attitude.wait import Waiter

_ORIGIN = (0.0, 0.0, 0.0)


class Frames:
    """`edge` is ours to publish, or None. `obstacle` then says why, unless TF is off or no sample came."""

    def __init__(self, node: SettingsNode, waiter: Waiter, pipeline: Pipeline) -> None:
        self._node = node
        self._pipeline = pipeline
        self._static = StaticListener(waiter)
        self._frame: str | None = None
        self._choice: Edge | Finding | None = None
        self.moving = MovingListener(node, waiter)
        # Told how far a new mounting turns the world: without north, yaw 0 is the vehicle's first heading.
        self.on_turn: Callable[[Floats], None] = lambda _turn: None
        self.vehicle = Vehicle(self._static.tree, '', node.settings.mounting_rpy)  # A new one at each change.
        self.edge: Edge | None = None
        self.obstacle: Finding | None = None
        self.position: Sequence[float] = _ORIGIN  # Of the IMU in fixed_frame.

    @property
    def is_listening(self) -> bool:
        """Whether messages of /tf are queueing up for `update`."""
        return self.moving.queue is not None

    @property
    def own_messages(self) -> set[bytes] | None:
        """While they come back to us, the set to which each of our messages on /tf must be added."""
        return self.moving.sent if self.is_listening else None

    def set_frame(self, frame_id: str) -> None:
        self._frame = frame_name(frame_id)
        self._static.update()
        self._place(self._frame)
        self._decide()

    def update(self, seconds: float, thorough: bool, wants_position: bool) -> None:
        """Follow the other nodes' transforms. `position` is kept up to date only when it is wanted."""
        changed = self._static.update()
        if self._frame is None:
            return
        if changed:
            self._place(self._frame)
        watched: set[str] = set()
        if self._node.settings.publish_tf and isinstance(self._choice, Edge):
            watched |= {self._choice.child, *self._lineage(self._choice.parent)}
        if wants_position:
            watched |= {*self._lineage(self._frame), *self._lineage(self._node.settings.fixed_frame)}
        self.moving.watch(watched)
        self.moving.update(seconds, thorough, without_pause=wants_position)
        self._decide()
        if wants_position:
            self.position = self._locate(self._frame)

    def _place(self, frame: str) -> None:
        self.vehicle = dataclasses.replace(self.vehicle, imu_frame=frame)
        _, rotation, position = self._static.tree.root_of(frame)
        before = quaternion.conjugate(self._pipeline.output.to_world)
        self._pipeline.mount(rotation, position)
        self.on_turn(quaternion.multiply(self._pipeline.output.to_world, before))
        choice = choose_edge(self._node.settings, frame, self._static.tree)
        self._choice = refusal_finding(choice) if isinstance(choice, Refusal) else choice

    def _decide(self) -> None:
        choice = self._choice if self._node.settings.publish_tf else None
        if isinstance(choice, Edge):
            choice = self._conflict(choice) or choice
        self.edge = choice if isinstance(choice, Edge) else None
        self.obstacle = choice if isinstance(choice, Finding) else None

    def _conflict(self, edge: Edge) -> Finding | None:
        if rival := self.moving.links.get(edge.child):
            cause = f'{rival.parent} -> {edge.child}, and a frame has one parent'
        elif edge.child in self._lineage(edge.parent):
            cause = f'{edge.parent} below {edge.child}, and TF allows no loop'
        else:
            return None
        message = (
            f'Another node already publishes {cause}, so this node stays silent on TF while that lasts. '
            'imu/data is not affected. Set publish_tf to false, or turn off the other transform. '
            f'On /tf: {", ".join(self.moving.publishers.others())}.'
        )
        return Finding('tf_taken', 'warning', message)

    def _lineage(self, frame: str) -> Iterator[str]:
        """The frame and those above it, by the other nodes' transforms."""
        seen = set()
        name: str | None = frame_name(frame)
        while name and name not in seen:
            yield name
            seen.add(name)
            link = self.moving.links.get(name)
            name = link.parent if link else self._static.tree.parent_of(name)

    def _locate(self, frame: str) -> Sequence[float]:
        fixed = self._node.settings.fixed_frame
        links = {frame_name(child): link for child, link in self._static.links.items()} | self.moving.links
        tree = StaticTree()
        for name in {*self._lineage(frame), *self._lineage(fixed)} & links.keys():
            tree.add(*links[name])
        if edge := self.edge:
            tree.add(
                edge.parent, edge.child, edge.rotation(self._pipeline.output.orientation).tolist(), _ORIGIN
            )
        root, _, position = tree.root_of(frame)
        fixed_root, fixed_rotation, fixed_position = tree.root_of(fixed)
        if root != fixed_root:
            return _ORIGIN
        return tuple(quaternion.rotate_frame(fixed_rotation, np.subtract(position, fixed_position)).tolist())

"""The rigid part of a robot's frames, as /tf_static gives it."""

from collections.abc import Sequence

import numpy as np

from imu_attitude import quaternion

Numbers = tuple[float, ...]


def frame_name(frame_id: str) -> str:
    """tf2 ignores the leading slash of ROS 1 names."""
    return frame_id.removeprefix('/')


class StaticTree:
    def __init__(self) -> None:
        self._links: dict[str, tuple[str, Numbers, Numbers]] = {}  # Child: parent, rotation, position.

    def add(self, parent: str, child: str, rotation: Sequence[float], position: Sequence[float]) -> None:
        """Place `child` in `parent`, in place of any earlier link. One that tf2 would refuse is left out."""
        parent, child = frame_name(parent), frame_name(child)
        is_pose = 0.5 < quaternion.norm(rotation) < 2.0 and np.isfinite(position).all()
        if parent and child and parent != child and is_pose:
            self._links[child] = (parent, tuple(quaternion.normalize(rotation).tolist()), tuple(position))

    def parent_of(self, frame: str) -> str | None:
        link = self._links.get(frame_name(frame))
        return link[0] if link else None

    def root_of(self, frame: str) -> tuple[str, Numbers, Numbers]:
        """The top of the frame's tree, with the frame's rotation (w, x, y, z) and position in it."""
        rotation, position = np.array([1.0, 0.0, 0.0, 0.0]), np.zeros(3)
        chain = self.chain(frame)
        for child in chain[:-1]:
            _, turn, shift = self._links[child]
            rotation = quaternion.multiply(turn, rotation)
            position = quaternion.rotate_vector(turn, position) + np.array(shift)
        return chain[-1], tuple(rotation.tolist()), tuple(position.tolist())

    def frames_with(self, frame: str) -> set[str]:
        """Every frame that is rigidly joined to this one, itself included."""
        chain = self.chain(frame)
        return {*chain, *(child for child in self._links if chain[-1] in self.chain(child))}

    def chain(self, frame: str) -> list[str]:
        """From the frame up to its root, or once round a loop."""
        chain = [frame_name(frame)]
        while (parent := self.parent_of(chain[-1])) and parent not in chain:
            chain.append(parent)
        return chain

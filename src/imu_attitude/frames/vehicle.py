"""Where a sensor sits on the vehicle, whose frame is the root of the IMU's static tree."""

import dataclasses
from typing import NamedTuple

import numpy as np

from imu_attitude import quaternion
from imu_attitude.frames.static_tree import Numbers, StaticTree, frame_name


class Placement(NamedTuple):
    """A frame's pose in the vehicle's."""

    rotation: Numbers = (1.0, 0.0, 0.0, 0.0)
    position: Numbers = (0.0, 0.0, 0.0)


@dataclasses.dataclass(frozen=True)
class Vehicle:
    tree: StaticTree
    imu_frame: str
    mounting_rpy: Numbers  # The setting. Unless all zero, it outranks the IMU's rotation in the tree.

    @property
    def is_described(self) -> bool:
        """Whether static TF joins the IMU to anything."""
        return len(self.tree.frames_with(self.imu_frame)) > 1

    def carries(self, frame: str) -> bool:
        """Whether the frame is the IMU's, or rigidly joined to it."""
        return self.tree.chain(frame)[-1] == self.tree.chain(self.imu_frame)[-1]

    def place(self, frame: str) -> Placement:
        """For a frame that it does not carry, the root of that frame's own tree stands for the vehicle."""
        _, rotation, position = self.tree.root_of(frame)
        if not (frame and any(self.mounting_rpy) and frame_name(self.imu_frame) in self.tree.chain(frame)):
            return Placement(rotation, position)
        _, imu_rotation, imu_position = self.tree.root_of(self.imu_frame)  # What hangs on it turns with it.
        mounting = quaternion.from_roll_pitch_yaw(self.mounting_rpy)
        turn = quaternion.multiply(mounting, quaternion.conjugate(imu_rotation))
        arm = quaternion.rotate_vector(turn, np.subtract(position, imu_position))
        return Placement(
            tuple(quaternion.multiply(turn, rotation).tolist()), tuple((arm + imu_position).tolist())
        )

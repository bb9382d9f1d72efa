"""Which transform may carry the orientation without giving a frame a second parent."""

import dataclasses

from numpy.typing import ArrayLike

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.frames.static_tree import Numbers, StaticTree, frame_name
from imu_attitude.settings import Settings


@dataclasses.dataclass(frozen=True)
class Edge:
    """A transform to publish. Its translation is zero."""

    parent: str
    child: str
    unmount: Numbers  # (w, x, y, z). The IMU's orientation times this is that of the published frame.
    reverse: bool  # Whether the result is then inverted.

    def rotation(self, orientation: ArrayLike) -> Floats:
        """The transform's rotation, for one orientation of the IMU or an array of them."""
        rotation = quaternion.multiply(orientation, self.unmount)
        return quaternion.conjugate(rotation) if self.reverse else rotation


@dataclasses.dataclass(frozen=True)
class Refusal:
    """Why no transform may be published."""

    cause: str
    remedy: str


def choose_edge(settings: Settings, frame_id: str, tree: StaticTree) -> Edge | Refusal:
    """The edge for an IMU in `frame_id`, or why there is none. Other publishers are not known here."""
    frame, fixed = frame_name(frame_id), frame_name(settings.fixed_frame)
    if not frame:
        return Refusal('The IMU messages have an empty frame_id', 'Set the frame in the driver')
    if not fixed:
        return Refusal('fixed_frame is empty', 'Set it to a world frame such as odom')
    if fixed in tree.frames_with(frame):
        relation = 'the IMU frame itself' if fixed == frame else f'rigidly joined to the IMU frame {frame!r}'
        cause = f'fixed_frame {fixed!r} is {relation}'
        return Refusal(cause, 'Set fixed_frame to a world frame such as odom')
    if not settings.reverse_tf:
        root, mounting, _ = tree.root_of(frame)
        if tree.parent_of(root):
            return Refusal(f'The static transforms above {frame!r} form a loop', 'Mend the robot description')
        return Edge(fixed, root, tuple(quaternion.conjugate(mounting).tolist()), reverse=False)
    if parent := tree.parent_of(fixed):
        cause = f'reverse_tf would give fixed_frame {fixed!r} a second parent beside {parent!r}'
        return Refusal(cause, 'Set fixed_frame to a name that nothing else uses')
    return Edge(frame, fixed, (1.0, 0.0, 0.0, 0.0), reverse=True)

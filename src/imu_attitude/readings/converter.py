"""What every converter offers, and the frame of a source on the vehicle."""

import math
from collections.abc import Sequence

from imu_attitude.aids import Aid
from imu_attitude.frames.static_tree import StaticTree, frame_name
from imu_attitude.frames.vehicle import Placement, Vehicle
from imu_attitude.message_types import NOT_REPORTED, Message
from imu_attitude.settings import Settings

Reading = tuple[int, Sequence[float]]  # The stamp and the numbers, as `Pipeline.add` takes them.

_WORLDS = {'map', 'odom', 'world', 'earth', 'utm', 'enu', 'ned', 'nwu'}  # Words in the name of such a frame.


class Converter:
    """For an aid whose reading is some numbers of the message, as they stand."""

    def __init__(self, aid: Aid) -> None:
        self.aid = aid

    def convert(self, message: Message, vehicle: Vehicle, settings: Settings) -> Reading | None:
        """Give it each message once, in the order of arrival. None: this one completes no reading."""
        places, values = self.aid.places, message.values
        covariance = values.get(f'{places[0][0]}_covariance')
        is_flagged = covariance and covariance[0] == NOT_REPORTED
        return message.stamp, tuple([math.nan if is_flagged else values[name][i] for name, i in places])


class PlacedConverter(Converter):
    """For an aid whose source's place on the vehicle matters. A bad message gives infinity, to be counted."""

    def __init__(self, aid: Aid) -> None:
        super().__init__(aid)
        self.rejected = (math.inf,) * len(aid.columns) + (0.0,) * aid.extras
        self.vehicle = Vehicle(StaticTree(), '', ())
        self.placement = Placement()  # Of the last message's source,
        self.stray_frame = ''  # and its frame, if static TF does not join that to the IMU's.
        self._source: tuple[str, str, str] | None = None

    def locate(self, message: Message, vehicle: Vehicle) -> bool:
        """Bring `placement` up to date, and say whether it had to be worked out afresh."""
        source = message.kind, message.frame_id, message.child_frame_id
        if vehicle is self.vehicle and source == self._source:
            return False
        frame = _source_frame(message, vehicle)
        self.vehicle, self._source, self.placement = vehicle, source, vehicle.place(frame)
        self.stray_frame = '' if vehicle.carries(frame) else frame
        return True


def _source_frame(message: Message, vehicle: Vehicle) -> str:
    """Empty if the message names none, and so speaks of the vehicle.

    The header of a pose or a twist should name the world. Receivers' drivers put their antenna there
    instead, which shows in that a world cannot be carried.
    """
    if message.kind == 'odometry':
        return frame_name(message.child_frame_id)
    frame = frame_name(message.frame_id)
    if message.kind in ('imu', 'fix') or vehicle.carries(frame):
        return frame
    if message.kind in ('pose', 'pose_with_covariance'):
        return frame if is_optical(frame) else ''
    return frame if _WORLDS.isdisjoint(frame.lower().replace('/', '_').split('_')) else ''


def is_optical(frame: str) -> bool:
    """By REP 103, such a frame has z forward and x to the right."""
    return 'optical' in frame.lower()

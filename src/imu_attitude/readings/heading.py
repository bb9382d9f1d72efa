"""The vehicle's yaw, from the orientation of something that it carries."""

import math

from imu_attitude import quaternion
from imu_attitude.aids import Aid
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.message_types import NOT_REPORTED, Message
from imu_attitude.readings.converter import PlacedConverter, Reading
from imu_attitude.settings import Settings

_NORM_TOLERANCE = 0.1  # Of a quaternion's squared length. Rounding to two decimals stays within it.
_LEAST_LEVEL = 0.02  # Of the nose's length, seen from above. Within a degree of vertical it has no heading.


class HeadingConverter(PlacedConverter):
    def __init__(self, aid: Aid) -> None:
        super().__init__(aid)
        self._nose, self._top = (
            [1.0, 0.0, 0.0],
            [0.0, 0.0, 1.0],
        )  # The vehicle's x and z, in the source's frame.

    def convert(self, message: Message, vehicle: Vehicle, settings: Settings) -> Reading:
        if self.locate(message, vehicle):
            self._nose, _, self._top = quaternion.to_matrix(self.placement.rotation).tolist()
        # Two rows of the rotation matrix, by hand: numpy would cost the node more than a sample does.
        (w, x, y, z), (a, b, c) = message.values['orientation'], self._nose
        along_x = (w * w + x * x - y * y - z * z) * a + 2 * (x * y - w * z) * b + 2 * (x * z + w * y) * c
        along_y = 2 * (x * y + w * z) * a + (w * w - x * x + y * y - z * z) * b + 2 * (y * z - w * x) * c
        is_rotation = abs(w * w + x * x + y * y + z * z - 1) < _NORM_TOLERANCE
        variance = _yaw_variance(message)
        if not is_rotation or variance == NOT_REPORTED or math.hypot(along_x, along_y) < _LEAST_LEVEL:
            return message.stamp, self.rejected
        return message.stamp, (math.atan2(along_y, along_x), variance, self._tilt(w, x, y, z))

    def _tilt(self, w: float, x: float, y: float, z: float) -> float:
        """From the world's z axis to the vehicle's. 0 for a source that gives only a yaw."""
        if x == 0.0 and y == 0.0:
            return 0.0
        a, b, c = self._top
        along_z = 2 * (x * z - w * y) * a + 2 * (y * z + w * x) * b + (w * w - x * x - y * y + z * z) * c
        return math.acos(max(-1.0, min(1.0, along_z / (w * w + x * x + y * y + z * z))))


def _yaw_variance(message: Message) -> float:
    """0 if there is none. A pose whose position alone is flagged still has a heading."""
    if covariance := message.values.get('orientation_covariance'):
        return NOT_REPORTED if covariance[0] == NOT_REPORTED else covariance[8]
    covariance = message.values.get('pose_covariance')
    return covariance[35] if covariance else 0.0

"""The velocity of a point on the vehicle in `world_frame`, from a twist, a vector or successive fixes."""

import math

from imu_attitude.aids import Aid
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.message_types import NOT_REPORTED, Message
from imu_attitude.readings.converter import PlacedConverter, Reading
from imu_attitude.readings.fixes import FixDifferences, has_fix
from imu_attitude.settings import Settings

# Readings in a row. Drivers that have only speed and course leave z at 0. One that measures it in mm/s
# reads exactly 0 now and then.
_MOST_ZERO_CLIMBS = 20
# Twists that turn while y is exactly 0, as wheel odometry's and a command's do, and none in the world can.
_BODY_TWISTS = 10


class VelocityConverter(PlacedConverter):
    def __init__(self, aid: Aid) -> None:
        super().__init__(aid)
        self.fixes = FixDifferences()
        self._zero_climbs = _MOST_ZERO_CLIMBS
        self._body_twists = 0

    @property
    def is_in_body_frame(self) -> bool:
        return self._body_twists >= _BODY_TWISTS

    def convert(self, message: Message, vehicle: Vehicle, settings: Settings) -> Reading | None:
        self.locate(message, vehicle)
        found = self._from_fix(message, settings) if message.kind == 'fix' else self._from_twist(message)
        if found is None or found[1] is self.rejected:
            return found
        stamp, (x, y, z, horizontal, vertical) = found
        self._zero_climbs = self._zero_climbs + 1 if z == 0.0 else 0
        has_climb = self._zero_climbs < _MOST_ZERO_CLIMBS and vertical != NOT_REPORTED
        return stamp, (x, y, z if has_climb else math.nan, horizontal, vertical)

    def _from_twist(self, message: Message) -> Reading:
        values = message.values
        x, y, z = values['linear']
        variances = values['twist_covariance'][:15:7] if 'twist_covariance' in values else (0.0, 0.0, 0.0)
        if y != 0.0:
            self._body_twists = 0
        elif x != 0.0 and 'angular' in values and abs(values['angular'][2]) > 0.0:
            self._body_twists += 1
        if not math.isfinite(x + y) or NOT_REPORTED in variances[:2] or self.is_in_body_frame:
            return message.stamp, self.rejected
        return message.stamp, (x, y, z, (variances[0] + variances[1]) / 2, variances[2])

    def _from_fix(self, message: Message, settings: Settings) -> Reading | None:
        self._body_twists = 0
        if not has_fix(message):
            self.fixes.interrupt()
            return message.stamp, self.rejected
        if (found := self.fixes.add(message, settings.velocity_stddev)) is None:
            return None
        stamp, (east, north, up, *variances) = found
        axes = {'enu': (east, north, up), 'nwu': (north, -east, up), 'ned': (north, east, -up)}
        return stamp, (*axes[settings.world_frame], *variances)

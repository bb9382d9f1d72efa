"""Which converter serves which aid."""

from imu_attitude.aids import HEADING, VELOCITY, Aid
from imu_attitude.readings.converter import Converter
from imu_attitude.readings.heading import HeadingConverter
from imu_attitude.readings.velocity import VelocityConverter

_CONVERTER_OF: dict[Aid, type[Converter]] = {HEADING: HeadingConverter, VELOCITY: VelocityConverter}


def make_converter(aid: Aid) -> Converter:
    return (Converter if aid.places else _CONVERTER_OF[aid])(aid)

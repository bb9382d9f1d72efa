"""A segment's messages through the node's own converters, one by one."""

import dataclasses
from collections.abc import Mapping

import numpy as np

from imu_attitude.aids import Aid
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.pipeline.batch import Readings
from imu_attitude.readings.converter import Converter
from imu_attitude.recordings.messages import Segment
from imu_attitude.settings import Settings


def converted(
    segment: Segment, converters: Mapping[Aid, Converter], vehicle: Vehicle, settings: Settings
) -> Segment:
    """The converters remember earlier messages: give them each segment in turn."""
    readings = {}
    for aid in converters.keys() & segment.aids.keys():
        series = segment.aids[aid]
        found = [converters[aid].convert(message, vehicle, settings) for message in series.messages()]
        before = segment.samples_after(series)[[reading is not None for reading in found]]
        stamps = np.array([reading[0] for reading in found if reading], np.int64)
        values = np.array([reading[1] for reading in found if reading], float).reshape(-1, aid.width)
        readings[aid] = Readings(before, stamps, values)
    return dataclasses.replace(segment, converted=readings)

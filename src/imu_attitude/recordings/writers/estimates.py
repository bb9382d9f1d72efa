"""What a writer is given."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from imu_attitude.dead_reckoning import DeadReckoner, Track
from imu_attitude.pipeline.batch import RESTARTED, Outputs
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings.messages import Segment


class Estimates(NamedTuple):
    """One row of `outputs`, and of `track`, for each IMU sample of `segment`."""

    segment: Segment
    outputs: Outputs
    track: Track | None


def estimates(segments: Iterable[Segment], pipeline: Pipeline, dead_reckon: bool) -> Iterator[Estimates]:
    """When the filter starts again, as in a looped bag, so does dead reckoning."""
    world_frame = pipeline.settings.world_frame
    reckoner = DeadReckoner(world_frame)
    for segment in segments:
        outputs = pipeline.run(segment.batch)
        if not dead_reckon:
            yield Estimates(segment, outputs, None)
            continue
        restarts = np.flatnonzero(outputs.flags & RESTARTED)
        inputs = outputs.dt, outputs.orientation, outputs.specific_force
        tracks = []
        for place, stretch in enumerate(zip(*(np.split(array, restarts) for array in inputs), strict=True)):
            if place:
                reckoner = DeadReckoner(world_frame)
            tracks.append(reckoner.advance(*stretch))
        yield Estimates(segment, outputs, Track(*map(np.concatenate, zip(*tracks, strict=True))))

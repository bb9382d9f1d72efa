"""The state of each aid, and the findings that all aids have in common."""

import math
from collections.abc import Iterator
from typing import Literal, cast

from imu_attitude.aids import ACCEL, HEADING, MAG, VELOCITY, Aid
from imu_attitude.filters.status import Status
from imu_attitude.health.finding import Finding, spell
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.pipeline.references import Reference
from imu_attitude.settings import Settings

AidState = Literal['off', 'absent', 'aligning', 'in use', 'standby', 'disturbed', 'rejected', 'silent']

SILENCE = 2.0  # s without a reading from a sensor that has been heard.
REFERENCE_SILENCE = 5.0  # The same for a receiver or SLAM, which may give one a second, and skip some.
TRAVEL_SILENCE = 10.0  # s of motion without a heading. SLAM may publish only after half a metre of travel.
STALE_READINGS = 10  # In a row, before their stamps are blamed.
WILD_SHARE = 0.1  # Fewer wild readings than this share are to be expected of those.
_STATE_OF: dict[Status, AidState] = {  # For an aid whose readings arrive.
    Status.ABSENT: 'aligning',
    Status.STARTING: 'aligning',
    Status.FUSING: 'in use',
    Status.STANDBY: 'standby',
    Status.REJECTED: 'rejected',
}


def aid_state(aid: Aid, pipeline: Pipeline) -> AidState:
    source = pipeline.aids[aid]
    if not source.is_on or aid.unmet_needs(pipeline.settings):
        return 'off'
    if not source.count:
        return 'absent'
    if pipeline.seconds - source.used_at > (REFERENCE_SILENCE if isinstance(source, Reference) else SILENCE):
        moved = (
            pipeline.estimator.moving_seconds - cast(Reference, source).moved_at
            if aid is HEADING
            else math.inf
        )
        return 'standby' if 0.0 <= moved < TRAVEL_SILENCE else 'silent'
    status = Status.FUSING if aid is ACCEL else pipeline.estimator.status_of(aid)
    return 'disturbed' if aid is MAG and status is Status.REJECTED else _STATE_OF[status]


def clock_findings(aid: Aid, pipeline: Pipeline) -> Iterator[Finding]:
    source = pipeline.aids[aid]
    if source.is_on and source.offset:
        side = 'ahead of' if source.offset > 0 else 'behind'
        yield Finding(
            f'{aid.name}_stamps',
            'warning',
            f"{aid.sensor.capitalize()} stamps are {abs(source.offset):.3g} s {side} the IMU's. "
            'Its readings are used as they arrive in spite of that offset. Stamp both from one clock.',
        )


def reference_findings(pipeline: Pipeline) -> Iterator[Finding]:
    for aid in (HEADING, VELOCITY):
        source, state = cast(Reference, pipeline.aids[aid]), aid_state(aid, pipeline)
        if state == 'silent':
            carrier = 'the magnetometer' if aid_state(MAG, pipeline) == 'in use' else 'the gyro'
            message = f'The {aid.name} input has stopped, so heading follows {carrier}. Check its source.'
            yield Finding(f'{aid.name}_silent', 'warning', message)
        if source.stale_run >= STALE_READINGS:
            message = (
                f'{aid.name.capitalize()} readings keep coming with one stamp, and are left out. Some '
                'drivers do that when they have lost the fix. Check the source and its stamps.'
            )
            yield Finding(f'{aid.name}_stamps', 'warning', message)
        if count := source.rejected_count + source.unsure_count + source.wild_count:
            is_rare = count < WILD_SHARE * source.count
            yield Finding(
                f'{aid.name}_rejected',
                'note' if is_rare else 'warning',
                f'{aid.name.capitalize()} readings were left out: {source.rejected_count} as NaN or without '
                f'a fix, {source.unsure_count} for the large variance that they state, and '
                f'{source.wild_count} of the other {source.count} as far from the estimate. If that goes on, '
                'check that the source has a fix, that it is in world_frame and that its covariance or '
                f'{aid.name}_stddev is not too small.',
                count,
            )


def unused_findings(aid: Aid, settings: Settings, given_as: str) -> Iterator[Finding]:
    """For an aid that the user gave, as an argument or a topic, and that the settings leave unused."""
    if unmet := aid.unmet_needs(settings):
        message = f'{given_as} is given, but is not used. Set {spell(unmet)}.'
        yield Finding(f'{aid.code}_unused', 'warning', message)

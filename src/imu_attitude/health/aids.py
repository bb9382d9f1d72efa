"""The state of each aid, and the findings that all aids have in common."""

from collections.abc import Iterator
from typing import Literal

from imu_attitude.aids import MAG, Aid
from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import Settings

AidState = Literal['off', 'absent', 'in use', 'disturbed', 'silent']

SILENCE = 2.0  # s without a reading from a sensor that has been heard.


def aid_state(aid: Aid, pipeline: Pipeline) -> AidState:
    source = pipeline.aids[aid]
    if not source.is_on or aid.unmet_needs(pipeline.settings):
        return 'off'
    if not source.count:
        return 'absent'
    if pipeline.seconds - source.used_at > SILENCE:
        return 'silent'
    return 'disturbed' if aid is MAG and pipeline.estimator.field_disturbed else 'in use'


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


def unused_findings(aid: Aid, settings: Settings, given_as: str) -> Iterator[Finding]:
    """For an aid that the user gave, as an argument or a topic, and that the settings leave unused."""
    if unmet := aid.unmet_needs(settings):
        remedy = ' and '.join(f'{name} to {value}' for name, value in unmet.items())
        yield Finding(f'{aid.kind}_unused', 'warning', f'{given_as} is given, but is not used. Set {remedy}.')

"""Tries each remedy on the recording, and keeps those that work."""

import dataclasses
from collections.abc import Container, Iterator

import numpy as np

from imu_attitude.analysis.checks import all_findings
from imu_attitude.analysis.gyro_search import WORSE_FACTOR
from imu_attitude.analysis.summary import Progress, Summary, summarize
from imu_attitude.health.finding import LEVELS, Finding, curable, matrix_fix, spell
from imu_attitude.recordings import Recording
from imu_attitude.settings import SettingError, Settings

# These spoil every judgement after them, so they are mended first, and in this order.
BASIC_FAULTS = (
    *('raw_counts', 'accel_unit', 'gravity_size', 'constant_dt'),
    *('gyro_unit', 'gyro_scale', 'gyro_axes', 'accel_axes'),
)
MOST_CURES = 10
UNMEASURED_RANGE = (
    "The recording does not show how large one count of the gyro is. The gyro_matrix takes the gyro's range "
    'for 250 deg/s, and with another range every turn comes out too small. Look up the range in the driver, '
    'or record the sensor while you tilt it to and fro.'
)


@dataclasses.dataclass(frozen=True)
class Mended:
    summary: Summary  # Of the recording with all the fixes. Its settings have them.
    cured: list[Finding]  # Each has a fix, which was tried.
    left: list[Finding]  # What is found with those fixes. None has a fix that was tried.

    @property
    def parameters(self) -> dict[str, object]:
        return {name: value for finding in self.cured for name, value in finding.fix.items()}


@dataclasses.dataclass(frozen=True)
class _Look:
    summary: Summary
    findings: list[Finding]

    @property
    def burden(self) -> list[int]:
        """The number of errors, and then of warnings."""
        return [sum(finding.level == level for finding in self.findings) for level in LEVELS[:2]]


def mend(
    recording: Recording, settings: Settings, progress: Progress, only: Container[str] | None = None
) -> Mended:
    """Cure one finding at a time, as one fault may hide the next. `only` names the codes to cure."""

    def look(settings: Settings) -> _Look:
        summary = summarize(recording, settings, progress)
        return _Look(summary, all_findings(summary))

    def cure(finding: Finding) -> tuple[Finding, _Look] | None:
        """Of the causes whose remedy works, the one that leaves the least."""
        working = []
        for cause in _causes(finding, present.summary):
            try:
                changed = present.summary.settings.updated(cause.fix)
            except SettingError:
                continue
            if changed not in seen and _works(cause, finding, present, after := look(changed)):
                working.append((cause, after))
        return min(working, key=lambda pair: pair[1].burden, default=None)

    present, seen = look(settings), [settings]
    cured: list[Finding] = []
    for _ in range(MOST_CURES):
        offered = [each for each in present.findings if each.fix and (only is None or each.code in only)]
        step = next(filter(None, map(cure, sorted(offered, key=_priority))), None)
        if step is None:
            break
        cause, present = step
        cured += [cause, *(each for each in offered if each.fix == cause.fix)]  # One fix may cure two faults.
        seen.append(present.summary.settings)
    left = [each.withdrawn() if each in offered else each for each in present.findings]
    return _conclude(present.summary, cured, left)


def _priority(finding: Finding) -> int:
    return BASIC_FAULTS.index(finding.code) if finding.code in BASIC_FAULTS else len(BASIC_FAULTS)


def _causes(finding: Finding, summary: Summary) -> Iterator[Finding]:
    """The finding, and the other faults that would read the same. If two work equally, the first is named."""
    settings, fit = summary.settings, summary.gyro_fit
    if finding.code == 'gyro_scale' and settings.constant_dt:
        cause = f'constant_dt is {settings.constant_dt:g} s, but the gyro fits gravity only with the stamps.'
        yield curable('constant_dt', 'warning', cause, 'Set constant_dt to 0.', {'constant_dt': 0.0})
    yield finding
    mapping = fit.mapping if fit and finding.code == 'gyro_axes' and len(summary.fields) else None
    if mapping is not None and np.linalg.det(mapping) > 0:
        # Motion cannot tell a force from its opposite, but the field's dip can.
        dips = np.sum(summary.windows.force @ mapping * summary.windows.field, axis=2)
        fix = matrix_fix(settings, 'accel_matrix', mapping.T * (-1 if np.nansum(dips) > 0 else 1))
        cause = (
            "The accelerometer's axes are swapped or negated. The gyro and the magnetometer agree with each "
            'other, and not with it.'
        )
        remedy = f'Fix the driver, or set {spell(fix)} (negated in the southern magnetic hemisphere).'
        yield curable('accel_axes', 'warning', cause, remedy, fix)


def _works(cause: Finding, finding: Finding, before: _Look, after: _Look) -> bool:
    """Whether the finding has gone, and nothing worse has come. A fault that it hid may come to light."""
    rank = LEVELS.index(finding.level)
    known = {(each.code, each.level) for each in before.findings}
    for each in after.findings:
        stays = each.code == finding.code and LEVELS.index(each.level) <= rank
        if stays or (LEVELS.index(each.level) < rank and (each.code, each.level) not in known):
            return False
    # A gyro that is scaled down to nothing draws no finding either, but it no longer follows gravity.
    is_of_gyro = cause.fix.keys() <= {'gyro_unit', 'gyro_matrix'}
    return not (is_of_gyro and after.summary.gyro_misfit > WORSE_FACTOR * before.summary.gyro_misfit)


def _conclude(summary: Summary, cured: list[Finding], left: list[Finding]) -> Mended:
    """Give each fix its last value, and name each fault once."""
    named: dict[str, Finding] = {}
    for finding in cured:
        values = {name: getattr(summary.settings, name) for name in finding.fix}
        fix = {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}
        named.setdefault(finding.code, finding.refined(fix))
    if 'raw_counts' in named and 'gyro_matrix' in named['raw_counts'].fix:
        named.pop('gyro_scale', None)  # That was only the step from the assumed range to the measured one.
        if summary.gyro_fit is None:
            left = [Finding('gyro_scale', 'warning', UNMEASURED_RANGE), *left]
    return Mended(summary, list(named.values()), left)

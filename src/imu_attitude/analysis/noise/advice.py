"""The wording of what was left out of the data, and of why a figure is not given."""

import math
from collections.abc import Iterator

import numpy as np

from imu_attitude._text import listed
from imu_attitude._types import Booleans, Floats
from imu_attitude.analysis.noise.blocks import Blocks
from imu_attitude.analysis.noise.figures import Cause
from imu_attitude.analysis.noise.sensor import AXES, SensorNoise
from imu_attitude.analysis.noise.stretches import Stretches
from imu_attitude.analysis.noise.timing import LONGEST_CLOSED, Timing
from imu_attitude.analysis.stillness import runs
from imu_attitude.health.finding import Finding

MOST_LISTED = 5
USUAL_WALK = 3 * 3600.0  # s, in which that of most MEMS sensors shows.
UNEVEN = 1.75  # Periods. A step this long is a lost sample or a late stamp.
OFTEN = 0.1  # Share of the blocks. Lost samples that are rarer stand out as gaps.
NOTABLE_RATIO = 1.2  # Between a sample's scatter and what its density implies: 4 standard deviations.
REMEDIES: dict[Cause, str] = {
    'drift': (
        'the bias follows a warm-up, a temperature cycle or a slow motion, which hides that. Record at a '
        'steady temperature; --skip S leaves out a warm-up.'
    ),
    'not_white': (
        'too little of the curve falls as white noise does. Record raw readings away from vibration, with a '
        'wider low-pass filter, or for longer.'
    ),
    'quantised': (
        'the noise is under one count, so the readings show rounding and not the sensor. Choose a narrower '
        'range or a wider low-pass filter, or log more digits.'
    ),
    'noise_free': 'the readings never change. They are simulated, rounded, frozen or zeroed by the driver.',
}


def duration(seconds: float) -> str:
    unit, size = ('h', 3600) if seconds >= 5400 else ('min', 60) if seconds >= 120 else ('s', 1)
    return f'{float(f"{seconds / size:.2g}"):g} {unit}'


def bump_findings(bumps: Booleans, timing: Timing, skip: float) -> Iterator[Finding]:
    if found := runs(bumps):
        times = timing.elapsed[[min(run.start + (run.start > 0), run.stop - 1) for run in found]] + skip
        message = f'The sensor was bumped {_times(times)}. That is left out: {bumps.mean():.2%} of the data.'
        yield Finding('bumps', 'warning', message, len(found))


def stream_findings(
    name: str, blocks: Blocks, timing: Timing, frozen: Booleans, stretches: Stretches, skip: float
) -> Iterator[Finding]:
    elapsed = timing.elapsed + skip
    if len(gaps := elapsed[timing.missing > 0]):
        message = (
            f'The {name} has gaps {_times(gaps)}, {duration(timing.missing.clip(0).sum())} in all. Those '
            f'of up to {LONGEST_CLOSED:g} s are closed up, and no average spans a longer one.'
        )
        yield Finding('gaps', 'warning', message, len(gaps))
    if len(jumps := elapsed[timing.missing < 0]):
        message = f"The {name}'s stamps go back {_times(jumps)}. No average spans that."
        yield Finding('time_jump_back', 'warning', message, len(jumps))
    if np.mean(blocks.longest_steps > UNEVEN * timing.period) > OFTEN:
        message = (
            f"The {name}'s stamps are uneven, so its samples count as evenly spaced at their mean rate. If "
            "samples are being lost, the density is that of what arrives, and above the sensor's own."
        )
        yield Finding('stamps_uneven', 'note', message)
    if blocks.rejected:
        message = f"{blocks.rejected} of the {name}'s samples are NaN, impossible or not reported: left out."
        yield Finding('rejected_samples', 'warning', message, blocks.rejected)
    if spells := [run.start for run in runs(frozen)]:
        message = f'The {name} froze {_times(elapsed[spells])}. That is left out. Check its power and cable.'
        yield Finding('stuck', 'warning', message, len(spells))
    if len(steps := elapsed[stretches.steps]):
        message = f"The {name}'s mean steps {_times(steps)}, as when a sensor shifts. No average spans that."
        yield Finding('steps', 'warning', message, len(steps))


def figure_findings(noise: SensorNoise) -> Iterator[Finding]:
    name = noise.sensor.name
    yield from _length_findings(noise)
    for cause, remedy in REMEDIES.items():
        for columns, figures in _lacking(noise, cause).items():
            message = f'The {name} gives no {listed(figures, "or")} for {listed(columns)}: {remedy}'
            yield Finding(cause, 'warning', message)
    walking = [axis for axis in AXES if noise.columns[axis].random_walk.value]
    if drifting := [axis for axis in walking if noise.columns[axis].has_drift]:
        message = (
            f"The {name}'s bias also drifts on {listed(drifting)}, as with temperature. The random walk "
            'leaves that out, so allow for it in an estimator.'
        )
        yield Finding('drift', 'note', message)
    yield from _correlation_findings(noise)


def _lacking(noise: SensorNoise, cause: Cause) -> dict[tuple[str, ...], list[str]]:
    """The figures that are not given for this cause, grouped by the columns that lack them."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for figure in noise.sensor.units:
        if columns := tuple(column for column, each in noise.row(figure).items() if each.cause == cause):
            groups.setdefault(columns, []).append(figure.replace('_', ' '))
    return groups


def _length_findings(noise: SensorNoise) -> Iterator[Finding]:
    parts, longest = [], 0.0
    for figure in noise.sensor.units:
        row = noise.row(figure)
        if needed := {column: each.needed_seconds for column, each in row.items() if each.needed_seconds}:
            longest = max(longest, *needed.values())
            which = '' if len(needed) == len(row) else f' of {listed(list(needed))}'
            parts.append(f'{duration(max(needed.values()))} for the {figure.replace("_", " ")}{which}')
    if parts:
        message = f'The {noise.sensor.name} has {duration(noise.curves.seconds)} at rest, which is too short.'
        usual = f' A random walk usually takes {duration(USUAL_WALK)} or more.' * (longest < USUAL_WALK)
        yield Finding('too_short', 'note', f'{message} Record at least {listed(parts)}.{usual}')


def _correlation_findings(noise: SensorNoise) -> Iterator[Finding]:
    name, ratios = noise.sensor.name, []
    for figures in map(noise.columns.__getitem__, AXES):
        if figures.noise_density.value and figures.stddev.value:
            ratios.append(figures.stddev.value / (figures.noise_density.value * math.sqrt(noise.rate)))
    if (ratio := max(ratios, default=1.0)) > NOTABLE_RATIO:
        message = (
            f"The {name}'s samples scatter {ratio:.1f} times as much as its white noise, as with vibration. "
            f'The density leaves that out, and {noise.sensor.setting} includes it.'
        )
        yield Finding('vibration', 'warning', message)
    if (ratio := min(ratios, default=1.0)) < 1 / NOTABLE_RATIO:
        message = (
            f"The {name}'s samples are filtered or repeated, so the density is read at longer times. "
            f'An estimator that takes them as independent needs {1 / ratio:.1f} times {noise.sensor.setting}.'
        )
        yield Finding('correlated_samples', 'note', message)


def _times(seconds: Floats) -> str:
    first = [f'{each:.0f}' for each in seconds[:MOST_LISTED]]
    more = f', and {len(seconds) - MOST_LISTED} more times' * (len(seconds) > MOST_LISTED)
    return f'at {", ".join(first) if more else listed(first)} s{more}'

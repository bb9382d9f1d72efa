"""Findings about time."""

from collections.abc import Iterator

from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.clock import SampleClock


def count_faults(clock: SampleClock) -> int:
    late = clock.repeated_count + clock.backward_count + clock.stray_count
    return _missing(clock) + late + clock.hole_count + clock.jump_count + clock.restart_count


def findings(clock: SampleClock) -> Iterator[Finding]:
    timed = clock.last_arrival != 0 or clock.cadence.period > 0
    instead = 'arrival times are used instead' if clock.last_arrival else 'the usual step is assumed'
    outcome = instead if timed else 'no time passes and the gyro is not integrated'
    events = {
        'stamps_missing': (
            _missing(clock),
            f'Stamps are zero, frozen or missing ({_missing(clock)} so far), so {outcome}. '
            'Make the driver fill header.stamp, or set constant_dt to the sampling period.',
        ),
        'stamps_repeated': (
            0 if clock.constant_dt else clock.repeated_count,
            f'Stamps repeat ({clock.repeated_count} so far), so sample times are estimated from the mean '
            'rate. The driver stamps whole batches or sends samples twice: make it stamp each sample once, '
            'or set constant_dt to the sampling period.',
        ),
        'stamps_backward': (
            clock.backward_count,
            f'Stamps step a little backward ({clock.backward_count} so far); no time is counted for those. '
            'Stamp from a steady clock, and check that only one node publishes on the topic.',
        ),
        'stamps_stray': (
            clock.stray_count,
            f'Single stamps lie far from those around them ({clock.stray_count} so far); the filter carried '
            "on past them. Check the driver's clock, and that only one node publishes on the topic.",
        ),
        'gaps': (
            clock.hole_count,
            f'The data has gaps ({clock.hole_count} so far, the longest {clock.longest_hole:.3g} s), bridged '
            'with more uncertainty. Samples are being lost or delayed: check the link to the IMU, the CPU '
            'load and the queue depths.',
        ),
        'time_jump_forward': (
            clock.jump_count,
            f'The stamps jumped forward by {clock.last_jump:.4g} s ({clock.jump_count} so far). That time '
            'was not integrated, and the heading was kept. The clock was set or the data paused: '
            'synchronise the clock before the driver starts, and check the link to the IMU.',
        ),
        'time_jump_back': (
            clock.restart_count,
            f'The stamps jumped back by {clock.last_restart:.4g} s ({clock.restart_count} so far), so the '
            'filter restarted. That is right for a looped bag or a reset simulation. Otherwise fix the '
            'clock, or raise time_jump_threshold.',
        ),
    }
    for code, (count, message) in events.items():
        if count:
            yield Finding(code, 'warning', message, count)
    if clock.cadence.bunched and not (clock.repeated_count or clock.stampless or clock.constant_dt):
        yield Finding(
            'stamps_bunched',
            'note',
            f'Stamps come in bunches {clock.cadence.advance * 1e3:.3g} ms apart, so they are spread evenly. '
            'Make the driver stamp each sample when it is measured.',
        )


def _missing(clock: SampleClock) -> int:
    return 0 if clock.constant_dt else clock.missing_count

"""Findings about the gyro's unit, scale, axes and bias."""

import math
from collections.abc import Iterator

import numpy as np

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.health import gyro_fit
from imu_attitude.health.consistency import direction_and_change
from imu_attitude.health.finding import Finding, curable, matrix_fix, spell
from imu_attitude.health.gyro_fit import GyroFit
from imu_attitude.pipeline.noise import REAL_NOISE, NoiseWatch
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.settings import LARGEST_GYRO_BIAS, Settings

# rad/s. No gyro reads the first, and no robot keeps up the second; nor the third while its acceleration stays
# still; nor the fourth, about a level axis, while gravity stays where it was.
ABSURD_RATE = 70.0
IMPLAUSIBLE_RATE = 25.0
IMPLAUSIBLE_SPIN = 8.0
IMPLAUSIBLE_TIPPING = 0.3
LASTING_ROWS = 15
MOST_LOOKS = 0.7  # The share of the time in which the noise must look like deg/s.
LEAST_TILTING = 0.3  # rad, RMS, of gravity's direction: more than any vehicle's acceleration makes it lean.
# A rate is steady if it varies by less than this share of itself, in these seconds of rows.
STEADY_SHARE = 0.03
STEADY_SECONDS = 10.0
LEAST_BIAS = 0.1  # rad/s. The filter learns a smaller one.
LEVEL_SHARE = 0.96  # In a true turn, the force along its axis is gravity. Here it is less than this share.
UNSEEN_TURNING = 'The gyro keeps reporting fast turning that the accelerometer does not bear out'


class GyroJudge:
    """Keeps each verdict until new motion gives another. A measurement outranks a suspicion."""

    def __init__(self) -> None:
        self.fit: GyroFit | None = None
        self._suspicion = ''
        self._reads_zero = False

    def take_gravity(self, rows: Floats, noise: NoiseWatch) -> None:
        self.fit = gyro_fit.fit_to_gravity(rows) or self.fit
        self._suspicion = _suspicious_rates(rows, noise) or self._suspicion
        silent = direction_and_change(rows[gyro_fit.is_mostly_gravity(rows) & ~rows[:, :3].any(axis=1)])[0]
        is_lasting = len(silent) >= max(LASTING_ROWS, len(rows) / 2)
        self._reads_zero = is_lasting and silent.var(axis=0).sum() > LEAST_TILTING**2

    def take_field(self, rows: Floats) -> None:
        if not self.fit or self.fit.against != 'gravity':
            self.fit = gyro_fit.fit_to_field(rows) or self.fit

    def take_recording(self, fit: GyroFit | None, suspicion: str) -> None:
        """Take the verdict on a whole recording. It outranks that on the rows, unless it says less."""
        own = self.fit
        self._suspicion = self._suspicion or suspicion
        if fit and own and fit.axes == 'wrong' and fit.mapping is None:
            self.fit = own if own.mapping is not None or own.axes == 'world' else fit
        elif fit and not (own and own.is_sound and fit.is_sound):
            self.fit = fit

    @property
    def is_sound(self) -> bool:
        return self.fit.is_sound if self.fit else not self._suspicion

    def findings(self, pipeline: Pipeline) -> Iterator[Finding]:
        settings = pipeline.settings
        if self._reads_zero:
            message = (
                'The gyro reads exactly 0 while gravity turns. Enable it in the driver, or check its wiring.'
            )
            yield Finding('stuck', 'error', message)
        if self.fit:
            yield from _fit_findings(self.fit, settings)
        elif evidence := self._suspicion or _suspicious_noise(pipeline):
            yield _degrees_finding(evidence, settings)
            return
        if self.is_sound:
            yield from _bias_findings(pipeline)


def _fit_findings(fit: GyroFit, settings: Settings) -> Iterator[Finding]:
    in_degrees = settings.gyro_unit == 'deg/s'
    size = f'{fit.scale:.3g} times' if fit.scale > 1 else f'1/{1 / fit.scale:.3g} of'
    evidence = f'The gyro reads about {size} the turning that {fit.against} shows'
    is_unit = fit.scale == (math.radians(1.0) if in_degrees else math.degrees(1.0))
    mapping = np.eye(3) if fit.mapping is None else fit.mapping
    fix = matrix_fix(settings, 'gyro_matrix', mapping / (1.0 if is_unit else fit.scale))
    if is_unit and in_degrees:
        remedy = 'It is in rad/s already: set gyro_unit to rad/s.'
        yield curable('gyro_unit', 'warning', f'{evidence}.', remedy, {'gyro_unit': 'rad/s'})
    elif is_unit:
        yield _degrees_finding(evidence, settings)
    elif fit.scale != 1:
        remedy = f"The driver's factor does not fit the sensor's range setting: fix it, or set {spell(fix)}."
        yield curable('gyro_scale', 'warning', f'{evidence}.', remedy, fix)
    if fit.axes == 'world':
        message = (
            "The gyro's rates fit gravity only if they are about the world's axes, as a simulator or a pose "
            "gives them. Make the source publish them in the sensor's frame."
        )
        yield Finding('gyro_axes', 'warning', message)
    elif fit.axes == 'wrong':
        cause = (
            'The gyro and the accelerometer do not show the same turns: their axes are swapped or negated.'
        )
        if fit.mapping is None:
            remedy = 'Fix the driver, or turn the sensor about all three axes to learn the gyro_matrix.'
            yield Finding('gyro_axes', 'warning', f'{cause} {remedy}')
        else:
            remedy = f"Fix the driver or, if the accelerometer's axes are right, set {spell(fix)}."
            yield curable('gyro_axes', 'warning', cause, remedy, fix)


def _degrees_finding(evidence: str, settings: Settings) -> Finding:
    if settings.gyro_unit == 'deg/s':
        remedy = 'It is in raw counts or a smaller unit: fix the driver, or put the factor in gyro_matrix.'
        return Finding('gyro_unit', 'warning', f'{evidence}. {remedy}')
    remedy = 'It looks like deg/s: set gyro_unit to deg/s, or fix the driver.'
    return curable('gyro_unit', 'warning', f'{evidence}.', remedy, {'gyro_unit': 'deg/s'})


def _suspicious_noise(pipeline: Pipeline) -> str:
    noise = pipeline.noise
    if noise.looks_like_degrees > MOST_LOOKS * noise.looks:
        size = noise.gyro.noise()
        return f"The gyro's noise is {size:.2g} rad/s, far more than the accelerometer's shaking explains"
    return ''


def _suspicious_rates(rows: Floats, noise: NoiseWatch) -> str:
    turn, seconds = rows[:, :3], rows[:, 9]
    rate = np.linalg.norm(turn, axis=1) / seconds
    lasting = max(LASTING_ROWS, 0.3 * len(rows))
    if np.count_nonzero(rate > ABSURD_RATE) >= 3 or np.count_nonzero(rate > IMPLAUSIBLE_RATE) >= lasting:
        return f'The gyro reports turning at up to {rate.max():.0f} rad/s, faster than a robot turns'
    calm = gyro_fit.is_mostly_gravity(rows)
    up, seen = direction_and_change(rows[calm])
    told = np.cross(up, turn[calm])
    told_size = np.linalg.norm(told, axis=1)
    tipping = told_size / seconds[calm]
    unmoved = np.linalg.norm(seen, axis=1) < 0.1 * told_size + 0.01
    tips = unmoved & (tipping > IMPLAUSIBLE_TIPPING) & (tipping > 0.7 * rate[calm])
    # To and fro is a multirotor, whose acceleration stays along its thrust. With little noise it is a bias.
    is_to_and_fro = np.linalg.norm(told[tips].sum(axis=0)) < 0.8 * told_size[tips].sum()
    if is_to_and_fro or (noise.gyro.least_noise() > REAL_NOISE and not noise.looks_like_degrees):
        tips[:] = False
    if np.count_nonzero(tips | (unmoved & (rate[calm] > IMPLAUSIBLE_SPIN))) >= lasting:
        return UNSEEN_TURNING
    return ''


def _bias_findings(pipeline: Pipeline) -> Iterator[Finding]:
    """For a steady rate that the filter takes for a turn, since no data sheet allows such a bias."""
    rows = pipeline.gravity_log.latest(STEADY_SECONDS)
    if rows is None:
        return
    rates = rows[:, :3] / rows[:, 9:10]
    rate, force = rates.mean(axis=0), rows[:, 6:9].mean(axis=0)
    size = float(np.linalg.norm(rate))
    is_steady = np.linalg.norm(rates.std(axis=0)) < STEADY_SHARE * size
    is_still = np.linalg.norm(rows[:, 6:9].std(axis=0)) < STEADY_SHARE * STANDARD_GRAVITY
    is_still = is_still and np.abs(rate).max() <= LARGEST_GYRO_BIAS
    if not (is_steady and is_still and np.linalg.norm(rate - pipeline.estimator.gyro_bias) > LEAST_BIAS):
        return
    is_known_turn = pipeline.estimator.has_north or pipeline.estimator.has_rested
    fix = {'gyro_bias': (rate.round(4) + 0.0).tolist()}
    evidence = f'The gyro has read a steady {math.degrees(size):.1f} deg/s for {STEADY_SECONDS:.0f} s'
    if abs(force @ rate) < LEVEL_SHARE * size * min(STANDARD_GRAVITY, float(np.linalg.norm(force))):
        cause = f'{evidence}, about an axis that is not vertical, while gravity stays where it is.'
        remedy = f'That is a bias too large to learn: set {spell(fix)}.'
        yield curable('gyro_bias', 'warning', cause, remedy, fix)
    elif pipeline.gyroscope.history.least_noise() > REAL_NOISE and not is_known_turn:
        message = f'{evidence}, which is taken for a turn. If the sensor is standing still, set {spell(fix)}.'
        yield Finding('gyro_bias', 'note', message)

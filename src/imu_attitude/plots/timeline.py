"""Angles with their σ band and any reference, the errors, the bias, and what happened when."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.analysis.errors import errors_between
from imu_attitude.analysis.timeline import Timeline
from imu_attitude.pipeline import batch
from imu_attitude.plots.figure import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, new_figure, save

MARKS = (
    ('fault', batch.FAULT, RED),
    ('disturbed', batch.FIELD_DISTURBED, ORANGE),
    ('rest', batch.AT_REST, GREEN),
)
SMALLEST_SPAN = 1.0  # Degrees on an angle's axis, so that a still sensor's noise does not fill it.


def draw_timeline(timeline: Timeline, title: str, path: Path) -> None:
    rows = timeline.rows
    figure = new_figure(title, 10, 9)
    panels = figure.subplots(6, sharex=True, gridspec_kw={'height_ratios': [3, 3, 3, 3, 2.4, 1.2]})
    t = rows['seconds']
    radians = quaternion.to_roll_pitch_yaw(rows['orientation'])
    angles, sigmas = np.degrees(radians), np.degrees(_angle_sigmas(radians, rows['covariance']))
    reference = np.degrees(quaternion.to_roll_pitch_yaw(rows['reference']))
    for axis, name in enumerate(('roll', 'pitch', 'yaw')):
        _draw_angle(panels[axis], name, t, angles[:, axis], sigmas[:, axis], reference[:, axis])
    _draw_errors(panels[3], rows)
    for bias, name, colour in zip(np.degrees(rows['gyro_bias']).T, 'xyz', (RED, GREEN, BLUE), strict=True):
        panels[4].plot(t, bias, color=colour, linewidth=1, label=name)
    panels[4].set_ylabel('gyro bias (°/s)')
    _draw_marks(panels[5], t, rows['flags'])
    for index in (0, 3, 4):
        panels[index].legend(loc='upper left', bbox_to_anchor=(1, 1), frameon=False, fontsize='small')
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.margins(x=0)
    figure.align_ylabels()
    save(figure, path)


def _angle_sigmas(angles: Floats, covariance: Floats) -> Floats:
    """The standard deviations of roll, pitch and yaw, from a covariance about the world's axes."""
    pitch, yaw = angles[:, 1], angles[:, 2]
    forward = np.c_[np.cos(yaw), np.sin(yaw), 0 * yaw] / np.maximum(np.cos(pitch), 1e-6)[:, None]
    left = np.c_[-np.sin(yaw), np.cos(yaw), 0 * yaw]
    jacobian = np.stack([forward, left, np.sin(pitch)[:, None] * forward + np.array([0, 0, 1])], axis=1)
    variances = np.einsum('nij,njk,nik->ni', jacobian, covariance, jacobian)
    return np.asarray(np.sqrt(np.clip(variances, 0, np.pi**2)))


def _draw_angle(panel: Axes, name: str, t: Floats, angle: Floats, sigma: Floats, reference: Floats) -> None:
    if np.median(np.abs(angle)) > 135:  # Mostly near a half turn, so cut the circle at 0 instead.
        angle, reference = angle % 360, reference % 360
    angle = _broken_at_wraps(angle)
    panel.plot(t, angle, color=BLUE, linewidth=1.1, label='estimate', zorder=3)
    if not np.isnan(reference).all():
        panel.plot(t, _broken_at_wraps(reference), color=ORANGE, linewidth=2.2, label='reference')
    low, high = panel.get_ylim()  # The band starts wide, and must not set the scale.
    spare = max(0.0, SMALLEST_SPAN - (high - low)) / 2 + min(float(np.median(sigma)), high - low)
    panel.fill_between(t, angle - sigma, angle + sigma, color=BLUE, alpha=0.2, linewidth=0, label='±σ')
    panel.set(ylim=(low - spare, high + spare), ylabel=f'{name} (°)')


def _broken_at_wraps(angle: Floats) -> Floats:
    return np.where(np.abs(np.diff(angle, prepend=angle[:1])) > 180, np.nan, angle)


def _draw_errors(panel: Axes, rows: NDArray[np.void]) -> None:
    t, covariance = rows['seconds'], rows['covariance']
    errors = errors_between(rows['orientation'], rows['reference'])
    has_reference = not np.isnan(errors.tilt).all()
    for name, error, variance, colour in (
        ('tilt', errors.tilt, covariance[:, 0, 0] + covariance[:, 1, 1], BLUE),
        ('heading', errors.heading, covariance[:, 2, 2], PURPLE),
    ):
        panel.plot(t, np.degrees(np.sqrt(variance)), '--', color=colour, linewidth=1.2, label=f'{name} σ')
        if has_reference:
            panel.plot(t, np.degrees(error), color=colour, linewidth=0.7, alpha=0.8, label=f'{name} error')
    panel.set(yscale='log', ylabel='error (°)' if has_reference else 'σ (°)')
    panel.set_ylim(bottom=max(panel.get_ylim()[0], 0.01), top=max(panel.get_ylim()[1], 1.0))


def _draw_marks(panel: Axes, t: Floats, flags: NDArray[np.uint8]) -> None:
    for height, (_, bit, colour) in enumerate(MARKS):
        edges = np.flatnonzero(np.diff((flags & bit) > 0, prepend=False, append=False))
        starts, ends = t[edges[::2]], t[np.minimum(edges[1::2], len(t) - 1)]
        # The outline keeps a single sample visible.
        panel.broken_barh(list(zip(starts, ends - starts, strict=True)), (height - 0.35, 0.7), color=colour)
    panel.set(ylim=(-0.6, len(MARKS) - 0.4), yticks=range(len(MARKS)), xlabel='time (s)')
    panel.set_yticklabels([name for name, _, _ in MARKS], fontsize='small', color=GREY)

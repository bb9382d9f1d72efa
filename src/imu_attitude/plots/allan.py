"""Each axis's Allan deviation, with the lines of the figures that it gives."""

from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from imu_attitude._types import Floats
from imu_attitude.analysis.noise import model
from imu_attitude.analysis.noise.figures import LEAST_NOISE, Figures
from imu_attitude.analysis.noise.sensor import AXES, SensorNoise
from imu_attitude.plots.figure import BLUE, GREEN, GREY, ORANGE, new_figure, save

MARGIN = 2.0  # The factor by which a panel reaches beyond its curves.
# For each figure: its term of the model, and its line's style and label.
LINES: dict[str, tuple[int, Literal['--', ':', '-.'], str]] = {
    'noise_density': (model.WHITE, '--', 'noise density (slope −1/2)'),
    'bias_instability': (model.FLICKER, ':', 'bias instability × 0.664'),
    'random_walk': (model.WALK, '-.', 'random walk (slope +1/2)'),
}


def draw_allan(sensors: list[SensorNoise], title: str, path: Path) -> None:
    figure = new_figure(title, 12, 5.6)
    for column, noise in enumerate(sensors):
        _draw_sensor(figure.add_subplot(1, len(sensors), column + 1), noise)
    save(figure, path)


def _draw_sensor(panel: Axes, noise: SensorNoise) -> None:
    tau, deviations = noise.curves.tau, np.sqrt(noise.curves.allan)
    unit = noise.sensor.units['stddev'].replace('^2', '²')
    panel.set(title=noise.sensor.name, xlabel='averaging time τ (s)', ylabel=f'Allan deviation ({unit})')
    if deviations.max() < LEAST_NOISE:
        panel.text(0.5, 0.5, 'no noise', ha='center', transform=panel.transAxes)
        return
    handles = []
    for axis, deviation, colour in zip(AXES, deviations.T, (ORANGE, GREEN, BLUE), strict=True):
        if deviation.max() >= LEAST_NOISE:
            handles += panel.loglog(tau, deviation, 'o-', color=colour, markersize=3.5, label=axis)
            _draw_lines(panel, tau, noise.columns[axis], colour)
    for name, (_, style, label) in LINES.items():
        if any(noise.row(name)[axis].value for axis in AXES):
            handles.append(Line2D([], [], color=GREY, linestyle=style, linewidth=1, label=label))
    shown = deviations[deviations > LEAST_NOISE / 1000]
    panel.set_ylim(shown.min() / MARGIN, shown.max() * MARGIN)
    panel.legend(handles=handles, loc='upper center', bbox_to_anchor=(0.5, -0.12), ncol=2, frameon=False)
    panel.grid(which='both', alpha=0.2)


def _draw_lines(panel: Axes, tau: Floats, figures: Figures, colour: str) -> None:
    for name, (term, style, _) in LINES.items():
        if value := getattr(figures, name).value:
            line = value * np.sqrt(model.allan_terms(tau)[:, term])
            panel.loglog(tau, line, style, color=colour, linewidth=0.9)

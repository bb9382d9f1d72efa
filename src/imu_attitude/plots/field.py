"""The magnetic field before and after a calibration."""

from pathlib import Path

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.iron import IronCalibration
from imu_attitude.plots.figure import BLUE, GREY, ORANGE, new_figure, save

MOST_POINTS = 3000


def draw_field(
    fields: Floats, calibration: IronCalibration, tesla_per_unit: float, title: str, path: Path
) -> None:
    """A good fit lies within the circle in every view, and its size is flat."""
    fields = fields[:: max(1, len(fields) // MOST_POINTS)]
    microtesla = tesla_per_unit * 1e6
    clouds = (
        ('before', fields * microtesla, ORANGE),
        ('after', calibration.apply(fields) * microtesla, BLUE),
    )
    radius = calibration.radius * microtesla
    figure = new_figure(title, 11, 6.8)
    grid = figure.add_gridspec(2, 3, height_ratios=[2, 1])
    circle = radius * np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    for column, (i, j) in enumerate(((0, 1), (0, 2), (1, 2))):
        panel = figure.add_subplot(grid[0, column])
        for _, cloud, colour in clouds:
            panel.plot(cloud[:, i], cloud[:, j], '.', color=colour, markersize=2.5)
        if calibration.plane is None or np.abs(calibration.plane[:, 3 - i - j]).max() < 0.3:
            panel.plot(circle.real, circle.imag, color=GREY, linewidth=0.8)
        panel.plot(0, 0, '+', color=GREY)
        panel.set(xlabel=f'{"xyz"[i]} (µT)', ylabel=f'{"xyz"[j]} (µT)')
        panel.set_aspect('equal', adjustable='datalim')
        panel.grid(alpha=0.25)
    panel = figure.add_subplot(grid[1, :])
    for name, cloud, colour in clouds:
        part = cloud if calibration.plane is None else cloud @ calibration.plane.T
        panel.plot(np.linspace(0, 100, len(part)), np.linalg.norm(part, axis=1), color=colour, label=name)
    panel.axhline(radius, color=GREY, linewidth=0.8, label='fitted size')
    size = 'size' if calibration.plane is None else 'horizontal size'
    panel.set(xlabel='share of the recording (%)', ylabel=f'{size} (µT)', xlim=(0, 100))
    panel.legend(loc='upper left', bbox_to_anchor=(1, 1), frameon=False)
    panel.grid(alpha=0.25)
    save(figure, path)

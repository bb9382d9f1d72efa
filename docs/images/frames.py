"""Draws frames.png: the frames that the manual speaks of, and the rotations between them."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from imu_attitude import quaternion

VIEW = np.array([[1.0, 0.0], [0.55, 0.42], [0.0, 1.0]])  # From x, y and z to the page.
COLOURS = ('#c0392b', '#1e8449', '#2460a7')
VEHICLE = quaternion.from_roll_pitch_yaw(np.radians([0, -10, -25]))
MOUNTING = quaternion.from_roll_pitch_yaw(np.radians([0, 0, 115]))
FRAMES = [
    ('World\nodom (fixed_frame)', (1, 0, 0, 0), ('x: east', 'y: north', 'z: up')),
    ('Vehicle\nbase_link', VEHICLE, ('x: forward', 'y: left', 'z: up')),
    ("Sensor\nthe Imu message's frame_id", quaternion.multiply(VEHICLE, MOUNTING), ('x', 'y', 'z')),
]
SPACING = 3.6


def link(axes, start, end, height, text):
    axes.annotate('', (end, height), (start, height), arrowprops={'arrowstyle': '->', 'color': 'dimgray'})
    axes.text((start + end) / 2, height - 0.08, text, ha='center', va='top', color='dimgray')


figure = Figure(figsize=(9, 3.6), layout='constrained')
axes = figure.subplots()
axes.set(xlim=(-1, 2 * SPACING + 1.4), ylim=(-2.2, 1.4), aspect='equal')
axes.set_axis_off()
for index, (title, orientation, labels) in enumerate(FRAMES):
    origin = np.array([index * SPACING, 0.0])
    tips = quaternion.rotate_vector(orientation, np.eye(3)) @ VIEW
    for tip, label, colour in zip(tips, labels, COLOURS, strict=True):
        axes.annotate('', origin + tip, origin, arrowprops={'arrowstyle': '-|>', 'color': colour, 'lw': 2})
        axes.text(*(origin + 1.08 * tip), label, color=colour, ha='left' if tip[0] >= 0 else 'right')
    axes.text(origin[0], -0.35, title, ha='center', va='top', weight='bold')
link(axes, 0, SPACING - 0.1, -1.1, 'The transform on /tf')
link(axes, SPACING + 0.1, 2 * SPACING, -1.1, 'The mounting: static TF, or mounting_rpy')
link(
    axes, 0, 2 * SPACING, -1.75, "The orientation q in imu/data. It takes the sensor's vectors to the world."
)
figure.savefig(Path(__file__).with_suffix('.png'), dpi=100)

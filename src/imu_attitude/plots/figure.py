"""What the pictures share."""

import textwrap
import warnings
from pathlib import Path

from matplotlib.figure import Figure

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = '#0072B2', '#E69F00', '#009E73', '#D55E00', '#CC79A7', '#555555'
LONGEST_TITLE = 110


def new_figure(title: str, width: float, height: float) -> Figure:
    """`title` is printable text, and stays text: a dollar sign starts no formula."""
    figure = Figure(figsize=(width, height), dpi=110, constrained_layout=True)
    figure.suptitle('\n'.join(textwrap.wrap(title, LONGEST_TITLE)[:2]).replace('$', r'\$'), usetex=False)
    return figure


def save(figure: Figure, path: Path) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings(
            'ignore', 'Glyph|Matplotlib currently'
        )  # A title in a script that the font lacks.
        figure.savefig(path, format=path.suffix[1:].lower())

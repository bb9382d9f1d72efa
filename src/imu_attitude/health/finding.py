"""One fault, as the log, /diagnostics and the commands report it."""

import dataclasses
from collections.abc import Mapping
from typing import Literal

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.settings import Settings

Level = Literal['note', 'warning', 'error']


@dataclasses.dataclass(frozen=True)
class Finding:
    """Something wrong with the data or the set-up, with its cause and remedy."""

    code: str  # Stable; one for each kind of fault.
    level: Level
    message: str
    # How often an event has happened so far. 0 for a condition, which is listed only while it holds.
    count: int = 0
    fix: Mapping[str, object] = dataclasses.field(default_factory=dict)  # Settings that cure it.


def matrix_fix(settings: Settings, name: str, correction: Floats) -> dict[str, object]:
    """The value of a matrix setting that applies `correction` after what it does now."""
    matrix = correction @ np.reshape(getattr(settings, name), (3, 3))
    return {name: [float(f'{element:.6g}') + 0.0 for element in matrix.ravel()]}


def spell(fix: Mapping[str, object]) -> str:
    """What follows "set" in a remedy."""
    return ' and '.join(f'{name} to {value}' for name, value in fix.items())

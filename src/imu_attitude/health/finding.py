"""One fault, as the log, /diagnostics and the commands report it."""

import dataclasses
from collections.abc import Mapping
from typing import Literal

import numpy as np

from imu_attitude._text import listed
from imu_attitude._types import Floats
from imu_attitude.settings import Settings

Level = Literal['note', 'warning', 'error']
LEVELS: tuple[Level, ...] = ('error', 'warning', 'note')  # The gravest first.


@dataclasses.dataclass(frozen=True)
class Finding:
    """Something wrong with the data or the set-up, with its cause and remedy."""

    code: str  # Stable; one for each kind of fault.
    level: Level
    message: str
    # How often an event has happened so far. 0 for a condition, which is listed only while it holds.
    count: int = 0
    fix: Mapping[str, object] = dataclasses.field(default_factory=dict)  # Settings that cure it.
    remedy: str = ''  # The end of the message, which offers the fix.

    def refined(self, fix: Mapping[str, object]) -> 'Finding':
        """The same, with better values of its fix."""
        remedy = self.remedy.replace(spell(self.fix), spell(fix))
        return curable(self.code, self.level, self.message.removesuffix(self.remedy).rstrip(), remedy, fix)

    def withdrawn(self) -> 'Finding':
        """The same, after its fix has failed."""
        outcome = f'A change of {listed(list(self.fix))} was tried, and does not cure this. Check the driver.'
        return Finding(self.code, self.level, self.message.removesuffix(self.remedy) + outcome)


def curable(code: str, level: Level, cause: str, remedy: str, fix: Mapping[str, object]) -> Finding:
    """A finding with a fix. The cause and the remedy are whole sentences."""
    return Finding(code, level, f'{cause} {remedy}', fix=fix, remedy=remedy)


def matrix_fix(settings: Settings, name: str, correction: Floats) -> dict[str, object]:
    """The value of a matrix setting that applies `correction` after what it does now."""
    matrix = correction @ np.reshape(getattr(settings, name), (3, 3))
    return {name: [float(f'{element:.6g}') + 0.0 for element in matrix.ravel()]}


def spell(fix: Mapping[str, object]) -> str:
    """What follows "set" in a remedy."""
    return listed([f'{name} to {value}' for name, value in fix.items()])

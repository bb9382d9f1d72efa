"""What the pipeline reports about its input and its state."""

import dataclasses
from collections.abc import Mapping
from typing import Literal

Level = Literal['note', 'warning', 'error']
MagnetometerState = Literal['off', 'absent', 'in use', 'disturbed', 'silent']


@dataclasses.dataclass(frozen=True)
class Finding:
    """Something wrong with the data or the set-up, with its cause and remedy."""

    code: str  # Stable; one for each kind of fault.
    level: Level
    message: str
    # How often an event has happened so far. 0 for a condition, which is listed only while it holds.
    count: int = 0
    fix: Mapping[str, object] = dataclasses.field(default_factory=dict)  # Settings that cure it.


@dataclasses.dataclass(frozen=True)
class Health:
    """A snapshot. Counts run from the pipeline's creation, through restarts."""

    samples: int
    rate: float  # Hz by the stamps; 0 until known.
    stamp_faults: int
    rejected: int
    gyro_bias: tuple[float, ...]  # rad/s
    stddev: tuple[float, ...]  # rad, about the world's axes.
    at_rest: bool
    tilt_valid: bool
    magnetometer: MagnetometerState
    findings: tuple[Finding, ...]

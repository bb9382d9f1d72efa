"""One fault, as the log, /diagnostics and the commands report it."""

import dataclasses
from collections.abc import Mapping
from typing import Literal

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

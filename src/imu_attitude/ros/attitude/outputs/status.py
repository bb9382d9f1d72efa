"""What is wrong with the node just now, as /diagnostics and RViz both show it."""

import dataclasses
from collections.abc import Iterable

from imu_attitude.health.finding import Finding, Level

_EVENT_SECONDS = 5.0  # For how long a counted event, such as a rejected sample, stays present.


@dataclasses.dataclass(frozen=True)
class Status:
    findings: tuple[Finding, ...] = ()  # Those that are present.
    silence: Finding | None = None  # The one that says why no sample comes.

    @property
    def concerns(self) -> list[Finding]:
        """The worst first: silence, errors, warnings."""
        faults = [each for each in self.findings if each.level != 'note' and each is not self.silence]
        faults.sort(key=lambda each: each.level != 'error')
        return [self.silence, *faults] if self.silence else faults

    @property
    def level(self) -> Level:
        """Silence is an error whatever its cause: those who wait for the output get none."""
        return 'error' if self.silence else next((each.level for each in self.concerns), 'note')


class StatusKeeper:
    """Lets the findings that count events lapse once their counts stand still."""

    def __init__(self) -> None:
        self._events: dict[str, tuple[int, float]] = {}  # Code: count, and when that last rose.

    def update(self, findings: Iterable[Finding], silence: Finding | None, now: float) -> Status:
        """`now` is steady time in seconds."""
        return Status(tuple(each for each in findings if self._is_present(each, now)), silence)

    def _is_present(self, finding: Finding, now: float) -> bool:
        if not finding.count:
            return True
        if self._events.get(finding.code, (0, now))[0] != finding.count:
            self._events[finding.code] = (finding.count, now)
        return now - self._events[finding.code][1] < _EVENT_SECONDS

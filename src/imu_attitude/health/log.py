"""Decides when a finding is worth saying."""

from collections.abc import Callable, Iterable

from imu_attitude.health.finding import Finding

FIRST_REPEAT = 10.0  # s. The wait doubles with each repeat, up to the longest.
LONGEST_REPEAT = 600.0


class FindingLog:
    """Says each finding when it appears. Only errors, and events that go on happening, are repeated."""

    def __init__(self, emit: Callable[[Finding], object]) -> None:
        self._emit = emit
        self._said: dict[str, tuple[int, float, float]] = {}  # Code: count, time, and the wait after it.
        self._holding: set[str] = set()

    def update(self, findings: Iterable[Finding], now: float) -> None:
        """Take all that holds at `now`, in seconds on a steady clock."""
        holding = set()
        for finding in findings:
            count, time, wait = self._said.get(finding.code, (0, float('-inf'), FIRST_REPEAT / 2))
            is_news = finding.code not in self._holding or finding.count > count or finding.level == 'error'
            if is_news and now - time >= wait:
                self._said[finding.code] = (finding.count, now, min(2 * wait, LONGEST_REPEAT))
                self._emit(finding)
            if not is_news or now - time >= wait:
                holding.add(finding.code)
        self._holding = holding

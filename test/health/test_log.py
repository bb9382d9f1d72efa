"""How often a finding is said."""

from imu_attitude.health.finding import Finding
from imu_attitude.health.log import FindingLog


def test_findings_are_said_once_and_growing_counts_ever_more_rarely():
    said = []
    log = FindingLog(lambda finding: said.append((finding.code, finding.count)))
    for second in range(100):
        events = [Finding('once', 'warning', '', 1), Finding('often', 'warning', '', second + 1)]
        log.update([Finding('condition', 'warning', ''), *events], second)
    assert said == [('condition', 0), ('once', 1), *[('often', count) for count in (1, 11, 31, 71)]]

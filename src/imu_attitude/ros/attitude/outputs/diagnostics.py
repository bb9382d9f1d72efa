"""The node's state on /diagnostics, and its findings in the log."""

import math
from collections.abc import Iterable, Mapping, Sequence

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from imu_attitude.health.finding import Finding
from imu_attitude.health.log import FindingLog
from imu_attitude.health.monitor import Health
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.settings import Settings

_EVENT_SECONDS = 5.0  # For how long a counted event, such as a rejected sample, raises the level.
_LEVELS = {'note': DiagnosticStatus.OK, 'warning': DiagnosticStatus.WARN, 'error': DiagnosticStatus.ERROR}


class Diagnostics:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, '/diagnostics', 10)
        self._log = FindingLog(self._say)
        self._events: dict[str, tuple[int, float]] = {}  # Code: count, and when that last rose.

    def log(self, findings: Iterable[Finding], now: float) -> None:
        self._log.update(findings, now)

    def publish(
        self,
        findings: Sequence[Finding],
        values: Mapping[str, object],
        silent: bool,
        frame_id: str,
        now: float,
    ) -> None:
        """`now` is steady time in seconds. Silence is an error whatever its cause."""
        current = [finding for finding in findings if self._is_current(finding, now)]
        faults = sorted(
            (finding for finding in current if finding.level != 'note'),
            key=lambda finding: finding.level != 'error',
        )
        level = _LEVELS['error' if silent else faults[0].level if faults else 'note']
        pairs = [*values.items(), *((f'finding: {finding.code}', finding.message) for finding in current)]
        status = DiagnosticStatus(
            level=level,
            name=f'{self._node.get_fully_qualified_name().lstrip("/")}: attitude',
            message=faults[0].message if faults else 'OK',
            hardware_id=frame_id or 'none',
            values=[KeyValue(key=key, value=str(value)) for key, value in pairs],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)

    def _is_current(self, finding: Finding, now: float) -> bool:
        if not finding.count:
            return True
        if self._events.get(finding.code, (0, now))[0] != finding.count:
            self._events[finding.code] = (finding.count, now)
        return now - self._events[finding.code][1] < _EVENT_SECONDS

    def _say(self, finding: Finding) -> None:
        logger = self._node.get_logger()
        if finding.level == 'error':  # rclpy allows one severity for each line of source.
            logger.error(finding.message)
        elif finding.level == 'warning':
            logger.warning(finding.message)
        else:
            logger.info(finding.message)


def describe(health: Health, settings: Settings) -> dict[str, object]:
    """The pipeline's part of the status."""
    return {
        'samples': health.samples,
        'rate by stamps (Hz)': f'{health.rate:.1f}',
        'stamp faults': health.stamp_faults,
        'rejected samples': health.rejected,
        'gyro bias (rad/s)': ' '.join(f'{value:.6f}' for value in health.gyro_bias),
        'at rest': health.at_rest,
        **{aid.sensor: state for aid, state in health.aids.items() if aid.topic(settings)},
        'tilt valid': health.tilt_valid,
        'uncertainty (deg)': ' '.join(f'{math.degrees(value):.3f}' for value in health.stddev),
    }

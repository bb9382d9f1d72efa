"""The node's state on /diagnostics, and its findings in the log."""

import math
from collections.abc import Iterable, Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from imu_attitude.health.finding import Finding
from imu_attitude.health.log import FindingLog
from imu_attitude.health.monitor import Health
from imu_attitude.ros.attitude.outputs.status import Status
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.settings import Settings

_LEVELS = {'note': DiagnosticStatus.OK, 'warning': DiagnosticStatus.WARN, 'error': DiagnosticStatus.ERROR}


class Diagnostics:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, '/diagnostics', 10)
        self._log = FindingLog(self._say)

    def log(self, findings: Iterable[Finding], now: float) -> None:
        self._log.update(findings, now)

    def publish(self, status: Status, values: Mapping[str, object], frame_id: str) -> None:
        pairs = [*values.items(), *((f'finding: {each.code}', each.message) for each in status.findings)]
        entry = DiagnosticStatus(
            level=_LEVELS[status.level],
            name=f'{self._node.get_fully_qualified_name().lstrip("/")}: attitude',
            message=next((each.message for each in status.concerns), 'OK'),
            hardware_id=frame_id or 'none',
            values=[KeyValue(key=key, value=str(value)) for key, value in pairs],
        )
        array = DiagnosticArray(status=[entry])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)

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
        'heading ready': health.heading_ready,
        'uncertainty (deg)': ' '.join(f'{math.degrees(value):.3f}' for value in health.stddev),
    }

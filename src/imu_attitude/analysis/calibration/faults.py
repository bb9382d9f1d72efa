"""Words the faults of units and axes so that they agree with the parameter file that is written."""

from collections.abc import Iterator, Mapping

from imu_attitude.analysis.calibration.inertial import InertialCalibration
from imu_attitude.analysis.counts import ASSUMED_ZERO
from imu_attitude.analysis.remedies import BASIC_FAULTS, UNMEASURED_RANGE, Mended
from imu_attitude.analysis.summary import Summary
from imu_attitude.health.finding import Finding

IN_THE_FILE = 'The parameter file has these settings. If you change the driver, calibrate again.'


def uncured(mended: Mended) -> list[Finding]:
    """The faults that no remedy cured before the calibration."""
    return [finding for finding in mended.left if finding.code in BASIC_FAULTS]


def fault_findings(
    mended: Mended, calibration: InertialCalibration, calibrated: Summary, written: Mapping[str, object]
) -> Iterator[Finding]:
    """`calibrated` sums up the recording as it reads with the calibration."""
    poses = calibration.poses
    for cured in mended.cured:
        finding = cured.refined({name: written[name] for name in cured.fix})
        message = finding.message
        if poses and poses.accel.offset.supported.all():
            message = message.removesuffix(ASSUMED_ZERO).rstrip()
        yield Finding(finding.code, 'warning', f'{message} {IN_THE_FILE}', fix=finding.fix)
    has_gyro_scale = bool(poses and poses.gyro.scale.supported.any()) or calibration.has_turn_scale
    for finding in uncured(mended):
        if finding.message == UNMEASURED_RANGE:
            if not has_gyro_scale:
                yield finding
        elif still := calibrated.findings.get(finding.code):
            # Its figures are those that are left. Its remedy, if it has one, has been tried.
            yield still.withdrawn() if still.fix else still

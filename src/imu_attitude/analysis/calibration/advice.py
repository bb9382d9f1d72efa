"""Says what a recording left undetermined, and which motion would determine it."""

from collections.abc import Iterator

import numpy as np

from imu_attitude.analysis.calibration.inertial import InertialCalibration
from imu_attitude.analysis.calibration.measurement import Measurement
from imu_attitude.analysis.calibration.mounting import GroundFit
from imu_attitude.analysis.calibration.pose_fit import PoseFit
from imu_attitude.health.finding import Finding

POOR_FIT = 5.0  # Times what noise explains.
HOW_TO_POSE = 'Hold the sensor still for three seconds with each of its six faces up, in any order.'
HOW_TO_TURN = (
    'Stand for five seconds, make five turns on the spot, stop at the first heading, and give --turns 5.'
)
HOW_TO_DRIVE = (
    'On a smooth floor, stand for five seconds, turn a full circle, then drive forward and stop a few times.'
)


def advice(calibration: InertialCalibration, platform: str) -> Iterator[Finding]:
    if calibration.poses:
        yield from _poses(calibration.poses)
    else:
        whole = (
            "The rest of the accelerometer's errors" if calibration.ground else "The accelerometer's errors"
        )
        scale = '' if calibration.turn_scale else " and the gyro's scale"
        message = f'{whole}{scale} need still poses at different tilts. {HOW_TO_POSE}'
        yield Finding('no_poses', 'note', message)
    if calibration.turn_scale and not calibration.turn_scale.scale.known.all():
        source = calibration.turn_scale.source
        message = f"The gyro's scale about up is not settled to 0.1% by {source}. {HOW_TO_TURN}"
        yield Finding('turn_scale_undetermined', 'note', message)
    if calibration.ground:
        yield from _ground(calibration.ground)
    elif platform == 'ground':
        message = f'The mounting was not found: it needs a rest, and turns about one axis. {HOW_TO_DRIVE}'
        yield Finding('mounting_undetermined', 'note' if calibration.poses else 'warning', message)
    elif calibration.turns_like_a_vehicle:
        yield Finding(
            'looks_like_ground',
            'note',
            'The sensor turns about one upright axis. If it is on a wheeled robot, add --set platform=ground '
            "to find mounting_rpy and the accelerometer's horizontal offset.",
        )


def _poses(fit: PoseFit) -> Iterator[Finding]:
    if fit.accel.regression.misfit > POOR_FIT:
        yield Finding(
            'poses_disagree',
            'warning',
            'No offset and scale give gravity one size in all poses, so little can be found from them. The '
            'sensor was moving or still warming up, or its accelerometer is faulty.',
        )
    elif fit.gyro.misfit > POOR_FIT:
        yield Finding(
            'poses_disagree',
            'warning',
            "The gyro's turns do not lead from each pose to the next, so they do not show the gyro's "
            "errors. The accelerometer's calibration does not need them. Turn more slowly, and run "
            '`imu-attitude check` for wrong axes, units or stamps.',
        )
    missing = [] if fit.accel.offset.known.all() else [f'offset on {_axes(fit.accel.offset)}']
    missing += ['scale'] * (not fit.accel.scale.known.all())
    if missing:
        message = f"The poses do not settle the accelerometer's {', or its '.join(missing)}. {HOW_TO_POSE}"
        yield Finding('accel_undetermined', 'warning', message)
    if fit.gyro.unrecorded_turns:
        yield Finding(
            'turns_not_recorded',
            'note',
            f'The gyro shows no turn for {fit.gyro.unrecorded_turns} of the {fit.poses - 1} changes of '
            "pose, as when separate recordings are joined. The accelerometer's calibration does not need "
            'those turns.',
        )
    if not fit.gyro.scale.known.all():
        yield Finding(
            'gyro_scale_undetermined',
            'note',
            f"The turns do not settle the gyro's scale on {_axes(fit.gyro.scale)}. With such an axis level, "
            'turn the sensor about it in four quarter turns, and hold it still after each.',
        )
    if not (missing or (fit.accel.skew.known.all() and fit.gyro.misalignment.known.all())):
        message = 'Not all cross-axis errors are settled. They need six more poses, on edges and corners.'
        yield Finding('cross_axis_undetermined', 'note', message)


def _ground(fit: GroundFit) -> Iterator[Finding]:
    parts = {
        "the vehicle's up": fit.tilt,
        'its forward direction': fit.yaw,
        "the accelerometer's horizontal offset": fit.offset,
    }
    if missing := [name for name, part in parts.items() if part and not part.known.all()]:
        message = f'The driving does not settle {", or ".join(missing)}. {HOW_TO_DRIVE}'
        yield Finding('mounting_undetermined', 'warning', message)
    if fit.is_needed and not fit.is_complete:
        yield _withheld_mounting(fit)
    if fit.front == 'driven' and fit.yaw.is_needed:
        message = 'The front is taken to be the way that the vehicle mostly drove. Set odom_topic to be sure.'
        yield Finding('front_assumed', 'note', message)
    elif fit.front == 'given':
        yield Finding(
            'front_assumed',
            'warning',
            'The front stays on the side that was given, but the vehicle did not mostly drive that way. '
            'To tell front from back, set odom_topic, or drive only forward.',
        )


def _withheld_mounting(fit: GroundFit) -> Finding:
    roll, pitch, yaw = (
        f'{angle:.4f} rad ({np.degrees(angle).round(1) + 0.0} deg)' for angle in fit.angles.round(4) + 0.0
    )
    found, missing = f'a roll of {roll} and a pitch of {pitch}', 'its yaw'
    if not fit.tilt.is_needed:
        found, missing = f'a yaw of {yaw}', 'its roll and pitch'
    return Finding(
        'mounting_incomplete',
        'warning',
        f'The IMU is mounted with {found}, but the recording does not show {missing}. So mounting_rpy is not '
        'written, because it would replace all three angles of static TF. Put the measured angles in your '
        'static transform, and record /tf_static too.',
    )


def _axes(measurement: Measurement) -> str:
    *others, last = ('xyz'[axis] for axis in np.flatnonzero(~measurement.known))
    return f'{", ".join(others)} and {last}' if others else last

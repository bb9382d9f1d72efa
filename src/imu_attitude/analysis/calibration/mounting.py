"""A ground vehicle's mounting and horizontal accelerometer offset, from its turn axis and its driving."""

import dataclasses
from typing import Literal

import numpy as np

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.drive_fit import DriveFit, fit_drive
from imu_attitude.analysis.calibration.measurement import FORCE_DRIFT, TOLERANCE, Measurement
from imu_attitude.analysis.calibration.track import Track
from imu_attitude.analysis.calibration.turn_axis import TurnAxis

YAW_TOLERANCE = np.radians(1.5)  # Better than a mounting by eye, from which the filter learns the rest.
SIDESLIP = np.radians(0.2)  # How far tyres and wheel alignment take a vehicle off its own x axis.
LEAST_DRIVE = 0.3  # m
MOSTLY = 2.0  # Times as far forward as backward.
SAME_AXIS = np.radians(30)  # An axis that is further than this from the given one is another axis.

# What tells front from back: the odometry, the way that the vehicle mostly drove, or the given mounting.
Front = Literal['odometry', 'driven', 'given']


@dataclasses.dataclass(frozen=True)
class GroundFit:
    tilt: Measurement  # rad from the given up to the turn axis.
    yaw: Measurement  # rad about that axis, from the given mounting.
    offset: Measurement | None  # m/s², along the first two of `level`. None if it is known otherwise.
    level: Floats  # (3, 3) Rows in the sensor's axes: the given forward and left made level, and up.
    mounting: Floats | None  # (3, 3) From the sensor's axes to the vehicle's, z up. None: as given.
    front: Front | None


def fit_ground(track: Track, axis: TurnAxis, given: Floats, *, is_declared: bool) -> GroundFit:
    """From a track without gyro bias. `given` is the mounting so far, which someone may have declared."""
    level = _levelled(given, axis.up)
    drive = fit_drive(track.mapped(level, np.zeros(3), level, np.zeros(3)))
    angle = float(np.arccos(np.clip(given[2] @ axis.up, -1, 1)))
    tilt = Measurement(np.array([angle]), np.array([axis.stddev]))
    yaw, front = _yaw(drive, is_declared=is_declared)
    if not yaw.supported[0] and np.sin(angle) > np.sin(SAME_AXIS):
        mounting = None  # Forward would be a guess, and the filter would hold the vehicle to it.
    elif tilt.is_needed or yaw.is_needed:
        turn = quaternion.to_matrix(quaternion.from_rotation_vector([0.0, 0.0, yaw.correction[0]]))
        mounting = turn @ (level if tilt.is_needed else given)
    else:
        mounting = None
    stddev = np.hypot(drive.offset_stddev, FORCE_DRIFT * STANDARD_GRAVITY)
    offset = Measurement(drive.offset, np.full(2, stddev), TOLERANCE * STANDARD_GRAVITY)
    return GroundFit(tilt, yaw, offset.all_or_none(), level, mounting, front)


def _levelled(given: Floats, up: Floats) -> Floats:
    forward = given[0] if abs(given[0] @ up) < np.cos(SAME_AXIS) else given[2]
    left = np.cross(up, forward)
    left /= np.linalg.norm(left)
    return np.array([np.cross(left, up), left, up])


def _yaw(drive: DriveFit, *, is_declared: bool) -> tuple[Measurement, Front | None]:
    """To an IMU, driving forward is the same as reversing with the sensor turned round."""
    if drive.ahead + drive.astern < LEAST_DRIVE:
        return Measurement.unknown(1), None
    is_reversed = drive.astern > drive.ahead
    is_one_way = max(drive.ahead, drive.astern) > MOSTLY * min(drive.ahead, drive.astern)
    opposes_given = bool(np.cos(drive.yaw) < 0)
    front: Front
    if drive.is_signed:
        front, is_reversed = 'odometry', False
    elif abs(np.sin(drive.yaw)) > np.sin(SAME_AXIS):
        if not is_one_way:
            return Measurement.unknown(1), None
        front = 'driven'
    elif is_one_way and (is_reversed == opposes_given or not is_declared):
        front = 'driven'
    else:
        front, is_reversed = 'given', opposes_given
    yaw = np.angle(np.exp(1j * (drive.yaw + np.pi * is_reversed)))
    stddev = np.hypot(drive.yaw_stddev, SIDESLIP)
    return Measurement(np.array([yaw]), np.array([stddev]), YAW_TOLERANCE), front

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
    front: Front | None
    angles: Floats  # (3,) Roll, pitch and yaw: the given mounting, with the corrections that it needs.
    is_complete: bool  # Whether each of them was measured or declared. If not, it is only a default.

    @property
    def is_needed(self) -> bool:
        return self.tilt.is_needed or self.yaw.is_needed


def fit_ground(
    track: Track, axis: TurnAxis, mounting: Floats, *, is_declared: bool, is_z_down: bool
) -> GroundFit:
    """From a track without gyro bias. `mounting` is the one so far, which someone may have declared."""
    to_z_up = np.diag([1.0, -1.0, -1.0]) if is_z_down else np.eye(3)
    given = to_z_up @ mounting
    level = _levelled(given, axis.up)
    drive = fit_drive(track.mapped(level, np.zeros(3), level, np.zeros(3)))
    angle = float(np.arccos(np.clip(given[2] @ axis.up, -1, 1)))
    tilt = Measurement(np.array([angle]), np.array([axis.stddev]))
    # A declaration that has the wrong side up says nothing about the front either.
    is_declared = is_declared and angle < SAME_AXIS
    yaw, front = _yaw(drive, is_declared=is_declared)
    turn = quaternion.to_matrix(quaternion.from_rotation_vector([0.0, 0.0, yaw.correction[0]]))
    corrected = quaternion.from_matrix(to_z_up @ turn @ (level if tilt.is_needed else given))
    is_complete = bool(is_declared or (tilt.supported[0] and yaw.supported[0]))
    stddev = np.hypot(drive.offset_stddev, FORCE_DRIFT * STANDARD_GRAVITY)
    offset = Measurement(drive.offset, np.full(2, stddev), TOLERANCE * STANDARD_GRAVITY)
    angles = quaternion.to_roll_pitch_yaw(corrected)
    return GroundFit(tilt, yaw, offset.all_or_none(), level, front, angles, is_complete)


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
    elif not is_declared or abs(np.sin(drive.yaw)) > np.sin(SAME_AXIS):
        if not is_one_way:
            return Measurement.unknown(1), None
        front = 'driven'
    elif is_one_way and is_reversed == opposes_given:
        front = 'driven'
    else:
        front, is_reversed = 'given', opposes_given
    yaw = np.angle(np.exp(1j * (drive.yaw + np.pi * is_reversed)))
    stddev = np.hypot(drive.yaw_stddev, SIDESLIP)
    return Measurement(np.array([yaw]), np.array([stddev]), YAW_TOLERANCE), front

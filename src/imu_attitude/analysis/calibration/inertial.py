"""Runs the fits that a recording allows, and composes their corrections with the settings that were given."""

import dataclasses

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.analysis.calibration.measurement import Measurement
from imu_attitude.analysis.calibration.mounting import GroundFit, fit_ground
from imu_attitude.analysis.calibration.pose_fit import PoseFit, fit_poses
from imu_attitude.analysis.calibration.track import Reading, Track
from imu_attitude.analysis.calibration.turn_axis import find_turn_axis, upright_part
from imu_attitude.analysis.calibration.turn_scale import TurnScale, from_heading, from_turns
from imu_attitude.analysis.stillness import Rest
from imu_attitude.settings import Settings

DIGITS = 6  # Written of the largest element, so that a matrix for raw counts loses nothing.
NOT_FROM_TF = 1e-5  # rad of roll, in place of a mounting of all zeros, which means "as static TF says".


@dataclasses.dataclass(frozen=True)
class InertialCalibration:
    found_bias: bool
    poses: PoseFit | None = None
    ground: GroundFit | None = None
    turns_like_a_vehicle: bool = False
    parameters: dict[str, object] = dataclasses.field(default_factory=dict)  # The bias, and what changes.
    turn_scale: TurnScale | None = None

    @property
    def has_turn_scale(self) -> bool:
        return bool(self.turn_scale and self.turn_scale.scale.supported.any())

    @property
    def is_informative(self) -> bool:
        """Whether it corrects or confirms anything beyond the gyro's bias."""
        return bool(
            self.has_turn_scale or self.ground or (self.poses and self.poses.accel.offset.supported.any())
        )

    def corrections(self) -> dict[str, Measurement]:
        """What was measured, relative to the given settings: in m/s², in rad, or as a share."""
        found: dict[str, Measurement] = {}
        if poses := self.poses:
            found.update(
                accel_offset=poses.accel.offset,
                accel_scale=poses.accel.scale,
                accel_cross_axis=poses.accel.skew,
                gyro_scale=poses.gyro.scale,
                gyro_cross_axis=poses.gyro.misalignment,
            )
        if self.turn_scale:
            found.update(gyro_scale_about_up=self.turn_scale.scale)
        if ground := self.ground:
            found.update(mounting_tilt=ground.tilt, mounting_yaw=ground.yaw)
            if ground.offset:
                found.update(horizontal_offset=ground.offset)
        return found


def calibrate_bias(rest: Rest | None) -> InertialCalibration:
    return InertialCalibration(rest is not None, parameters=_bias_parameter(rest.gyro_bias) if rest else {})


def calibrate_inertial(
    reading: Reading, settings: Settings, rest: Rest | None, turns: int = 0
) -> InertialCalibration:
    """`settings` are those with which the track was read and the rest was found. Raises TurnsError."""
    if not len(reading.track.dt):
        return calibrate_bias(rest)
    poses = fit_poses(reading.track, rest)
    gyro_matrix, accel_matrix = (poses.gyro.matrix, poses.accel.matrix) if poses else (np.eye(3), np.eye(3))
    offset = poses.accel.offset.correction if poses else np.zeros(3)
    bias = _gyro_bias(poses, rest)

    turn_scale = None
    if turns or bias is not None:
        track = reading.track.mapped(gyro_matrix, np.zeros(3) if bias is None else bias, accel_matrix, offset)
        turn_scale = from_turns(track, turns) if turns else _scale_from_aids(track, settings)
    if turn_scale:
        gyro_matrix = turn_scale.matrix @ gyro_matrix

    ground = axis = None
    if bias is not None:
        track = upright_part(reading.track.mapped(gyro_matrix, bias, accel_matrix, offset))
        axis = find_turn_axis(track)
        if settings.platform == 'ground' and axis:
            is_declared, is_z_down = reading.is_mounting_declared, settings.world_frame == 'ned'
            ground = fit_ground(track, axis, reading.mounting, is_declared=is_declared, is_z_down=is_z_down)
    if ground and poses and poses.accel.offset.known.all():
        # Poses measure the offset directly, and driving only against the gyro's axes.
        ground = dataclasses.replace(ground, offset=None)
    if ground and ground.offset:
        horizontal = ground.offset.correction @ ground.level[:2]
        offset = offset + np.linalg.solve(accel_matrix, horizontal)

    given_gyro, given_accel = np.reshape([settings.gyro_matrix, settings.accel_matrix], (2, 3, 3))
    parameters: dict[str, object] = {}
    if not np.array_equal(gyro_matrix, np.eye(3)):
        parameters['gyro_matrix'] = _rounded(gyro_matrix @ given_gyro)
    if bias is not None or (parameters and any(settings.gyro_bias)):
        parameters.update(_bias_parameter(gyro_matrix @ (settings.gyro_bias if bias is None else bias)))
    if offset.any():
        in_input = np.linalg.solve(given_accel, offset / reading.accel_unit)
        parameters['accel_bias'] = _rounded(np.array(settings.accel_bias) + in_input)
    if not np.array_equal(accel_matrix, np.eye(3)):
        parameters['accel_matrix'] = _rounded(accel_matrix @ given_accel)
    if ground and ground.is_needed and ground.is_complete:  # The setting outranks static TF in all three.
        angles = ground.angles.round(5) + 0.0
        parameters['mounting_rpy'] = angles.tolist() if angles.any() else [NOT_FROM_TF, 0.0, 0.0]
    return InertialCalibration(bias is not None, poses, ground, axis is not None, parameters, turn_scale)


def _scale_from_aids(track: Track, settings: Settings) -> TurnScale | None:
    """A vehicle on wheels moves along its own axis, so the course of a velocity serves as its heading."""
    track, sign = upright_part(track), -1.0 if settings.world_frame == 'ned' else 1.0
    if not len(track.dt):
        return None
    heading, course = (sign * np.arctan2(each[:, 1], each[:, 0]) for each in (track.heading, track.course))
    found = [from_heading(track, heading, 'the heading')]
    if settings.platform == 'ground':
        found.append(from_heading(track, course, 'the velocity', may_reverse=True))
    return min(filter(None, found), key=lambda each: each.scale.stddev[0], default=None)


def _bias_parameter(bias: Floats) -> dict[str, object]:
    return {'gyro_bias': (bias.round(6) + 0.0).tolist()}


def _gyro_bias(poses: PoseFit | None, rest: Rest | None) -> Floats | None:
    """In a hand the sensor is never quite at rest, but the turns between the poses show the bias too."""
    if poses and poses.gyro.bias.known.all():
        return poses.gyro.bias.value
    return rest.gyro_bias if rest else None


def _rounded(values: Floats) -> list[float]:
    decimals = DIGITS - 1 - int(np.floor(np.log10(np.abs(values).max())))
    return [round(float(value), decimals) + 0.0 for value in values.ravel()]

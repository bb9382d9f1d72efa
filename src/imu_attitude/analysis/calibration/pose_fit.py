"""What still poses tell: first the accelerometer's errors, and with those the gyro's."""

import dataclasses

import numpy as np

from imu_attitude.analysis.calibration.accel_fit import AccelFit, fit_accel
from imu_attitude.analysis.calibration.gyro_fit import GyroErrors, fit_gyro
from imu_attitude.analysis.calibration.poses import find_poses
from imu_attitude.analysis.calibration.track import Track
from imu_attitude.analysis.stillness import Rest

LEAST_SPREAD = np.radians(45)  # Poses nearer together may be one, under a vehicle that speeds up or turns.


@dataclasses.dataclass(frozen=True)
class PoseFit:
    poses: int
    accel: AccelFit
    gyro: GyroErrors


def fit_poses(track: Track, rest: Rest | None) -> PoseFit | None:
    """None if the sensor was not held at tilts far enough apart."""
    poses = find_poses(track)
    forces = np.reshape([track.accel[steps].mean(axis=0) for steps in poses.steps], (-1, 3))
    ups = forces / np.linalg.norm(forces, axis=1, keepdims=True)
    if np.all(ups @ ups.T > np.cos(LEAST_SPREAD)):
        return None
    accel = fit_accel(track, poses.steps)
    return PoseFit(len(ups), accel, fit_gyro(track, poses, accel, rest))

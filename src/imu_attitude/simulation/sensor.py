"""What an IMU reads on a motion, with seeded errors."""

import dataclasses

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.simulation.motions import Motion

GRAVITY = 9.80665  # m/s²
EARTH_FIELD = (0.0, 20e-6, -40e-6)  # Tesla, ENU: a northern mid-latitude, with no declination.


@dataclasses.dataclass(frozen=True)
class SensorErrors:
    """White noise, as the standard deviation of one sample, and constant bias. The defaults: a cheap MEMS."""

    gyro_noise: float = 0.002  # rad/s
    accel_noise: float = 0.02  # m/s²
    mag_noise: float = 2e-7  # tesla
    gyro_bias: tuple[float, ...] = (0.005, -0.003, 0.004)  # rad/s
    accel_bias: tuple[float, ...] = (0.01, -0.02, 0.015)  # m/s²
    heading_noise: float = 0.01  # rad: two antennas half a metre apart.
    velocity_noise: float = 0.05  # m/s: a receiver's Doppler.


PERFECT = SensorErrors(0.0, 0.0, 0.0, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), 0.0, 0.0)


@dataclasses.dataclass(frozen=True)
class Samples:
    """N readings, and the truth at the time of each."""

    t: Floats  # (N,) seconds from the start
    gyro: Floats  # (N, 3) rad/s
    accel: Floats  # (N, 3) m/s²
    field: Floats  # (N, 3) tesla
    speed: Floats  # (N,) m/s along the sensor's x axis, without error
    yaw_rate: Floats  # (N,) rad/s about its z axis, likewise
    heading: Floats  # (N,) rad: the sensor's yaw in ENU
    velocity: Floats  # (N, 3) m/s in ENU
    orientation: Floats  # (N, 4) the truth


class SimulatedImu:
    """An IMU that integrates between samples, as one with delta-angle and delta-velocity outputs does.

    A gyro sample is the constant rate that turns the previous sample's orientation into this one's, so a
    perfect gyro integrates to the truth exactly. An accelerometer sample is the mean specific force over the
    same interval, in the axes of its middle. The field is read at the sample's own time, as are
    a receiver's heading and velocity. `start_yaw` turns the whole motion about the vertical.
    """

    def __init__(
        self,
        motion: Motion,
        rate: float = 100.0,
        errors: SensorErrors | None = None,
        seed: int = 0,
        start_yaw: float = 0.0,
    ) -> None:
        self._motion = motion
        self._rate = rate
        self._errors = errors or SensorErrors()
        self._random = np.random.default_rng(seed)
        self._receiver_random = np.random.default_rng([seed, 1])
        self._turn = quaternion.from_roll_pitch_yaw((0.0, 0.0, start_yaw))
        self._count = 0

    def read(self, count: int) -> Samples:
        """The next `count` samples. They do not depend on how a run is split into calls."""
        edges = np.arange(self._count - 1, self._count + count) / self._rate
        self._count += count
        orientation, velocity = self._motion(edges)
        orientation = quaternion.multiply(self._turn, orientation)
        velocity = quaternion.rotate_vector(self._turn, velocity)
        before, now = orientation[:-1], orientation[1:]
        turn = quaternion.to_rotation_vector(quaternion.multiply(quaternion.conjugate(before), now))
        force = np.diff(velocity, axis=0) * self._rate + np.array([0.0, 0.0, GRAVITY])
        accel = quaternion.rotate_frame(quaternion.slerp(before, now, 0.5), force)

        errors, noise = self._errors, self._random.standard_normal((count, 3, 3))
        receiver_noise = self._receiver_random.standard_normal((count, 4))
        return Samples(
            t=edges[1:],
            gyro=turn * self._rate + errors.gyro_bias + errors.gyro_noise * noise[:, 0],
            accel=accel + errors.accel_bias + errors.accel_noise * noise[:, 1],
            field=quaternion.rotate_frame(now, EARTH_FIELD) + errors.mag_noise * noise[:, 2],
            speed=quaternion.rotate_frame(now, velocity[1:])[:, 0],
            yaw_rate=turn[:, 2] * self._rate,
            heading=quaternion.to_roll_pitch_yaw(now)[:, 2] + errors.heading_noise * receiver_noise[:, 0],
            velocity=velocity[1:] + errors.velocity_noise * receiver_noise[:, 1:],
            orientation=now,
        )

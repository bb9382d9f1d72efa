"""Turns an estimator's ENU state into what is published."""

import math
from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import UNKNOWN_VARIANCE, Estimator
from imu_attitude.settings import Settings

GRAVITY = STANDARD_GRAVITY
UNKNOWN = UNKNOWN_VARIANCE
QUARTER_TURN = 1.5707963267948966
HALF = math.sqrt(0.5)
FROM_ENU = {'enu': (1.0, 0.0, 0.0, 0.0), 'nwu': (HALF, 0.0, 0.0, -HALF), 'ned': (0.0, HALF, HALF, 0.0)}
# North that is found within these seconds of the start takes effect at once; later, at these rad/s.
STARTING = 3.0
SLEW_RATE = 0.2


class Output:
    """The newest estimate, in the world frame that the settings ask for."""

    def __init__(self, settings: Settings) -> None:
        self.orientation = [1.0, 0.0, 0.0, 0.0]
        self.covariance = [0.0] * 9
        self.gyro_bias = [0.0, 0.0, 0.0]
        self.angular_velocity = [0.0, 0.0, 0.0]
        self.linear_acceleration = [0.0, 0.0, 0.0]
        self.specific_force = [0.0, 0.0, 0.0]
        self.flags = 0
        self.tilt_valid = False

        self.axes = list(FROM_ENU[settings.world_frame])
        self.z_sign = -1.0 if settings.world_frame == 'ned' else 1.0
        # The ENU yaw of this world's x axis.
        self.x_heading = 0.0 if settings.world_frame == 'enu' else QUARTER_TURN
        self.unmount = [1.0, 0.0, 0.0, 0.0]
        self.is_mounted = False
        self.start = [1.0, 0.0, 0.0, 0.0]  # The first level orientation, at yaw 0.
        self.has_start = False
        self.has_north = self.is_true = False
        self.age = 0.0
        # Turns about ENU's z. Without north, `local_yaw` makes the vehicle start at this world's yaw 0.
        self.local_yaw = self.x_heading
        self.zeroed_yaw = 0.0
        self.to_world = [1.0, 0.0, 0.0, 0.0]
        self.to_world_matrix = algebra.identity()
        self.is_turned = False
        self.up = [0.0, 0.0, 1.0]  # In the sensor's frame.
        self.half_turned = algebra.zeros(3, 3)  # R C
        self.turn = [1.0, 0.0, 0.0, 0.0]
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.set_yaw = self.z_sign * settings.yaw_offset
        self.declination = settings.declination
        self.variance = settings.orientation_stddev**2
        self.latency = settings.latency
        self.remove_gravity = settings.remove_gravity_vector
        self.remove_bias = settings.remove_gyro_bias
        self.refresh()

    def mount(self, rotation: Sequence[float]) -> None:
        self.unmount = quaternion.conjugate(rotation).tolist()
        self.is_mounted = bool(abs(rotation[0]) < 1.0)
        self.find_local_yaw()

    def find_local_yaw(self) -> None:
        if not self.has_north:
            algebra.multiply(self.start, self.unmount, self.turn)
            self.local_yaw = self.x_heading - (algebra.yaw(self.turn) if self.is_mounted else 0.0)
            self.refresh()

    def zero_heading(self) -> None:
        """Make the vehicle's present heading yaw 0."""
        algebra.multiply(self.orientation, self.unmount, self.turn)
        yaw = algebra.yaw(self.turn)
        algebra.turn_about_z(self.orientation, -yaw)
        self.zeroed_yaw -= self.z_sign * yaw
        if self.has_north:  # Stop a slew that is under way where it stands.
            self.zeroed_yaw += self.local_yaw
            self.local_yaw = 0.0
        self.refresh()

    def refresh(self) -> None:
        declination = self.declination if self.has_north and not self.is_true else 0.0
        yaw = self.set_yaw - declination + self.local_yaw + self.zeroed_yaw
        algebra.from_rotation_vector(0.0, 0.0, yaw, self.turn)
        algebra.multiply(self.axes, self.turn, self.to_world)
        algebra.to_matrix(self.to_world, self.to_world_matrix)
        self.is_turned = self.to_world[0] != 1.0 or self.to_world[3] != 0.0

    def update(
        self, estimator: Estimator, dt: float, gyro: list[float], behind: float, is_valid: bool
    ) -> None:
        self.follow_heading(estimator, dt)
        self.set_state(estimator, gyro, behind)
        self.set_covariance(estimator, is_valid)

    def follow_heading(self, estimator: Estimator, dt: float) -> None:
        self.age += dt
        if estimator.levelled and not self.has_start:
            self.has_start = True
            algebra.up_in_body(estimator.orientation, self.up)
            algebra.from_up(self.up, 0.0, self.start)
            self.find_local_yaw()
        if estimator.has_north and not self.has_north:
            self.has_north = True
            yaw = self.local_yaw + self.zeroed_yaw + self.declination  # So that the output does not step.
            self.local_yaw = math.atan2(math.sin(yaw), math.cos(yaw))
            self.zeroed_yaw = 0.0
            self.refresh()
        if estimator.has_true_heading and not self.is_true:
            self.is_true = True
            self.local_yaw = 0.0
            self.refresh()
        if self.has_north and self.local_yaw != 0.0:
            most = abs(self.local_yaw) if self.age < STARTING else SLEW_RATE * dt
            self.local_yaw -= max(-most, min(most, self.local_yaw))
            self.refresh()

    def set_motion(self, estimator: Estimator, gyro: list[float], accel: list[float]) -> None:
        algebra.up_in_body(estimator.orientation, self.up)
        gravity = GRAVITY if self.remove_gravity and estimator.levelled else 0.0
        for i in range(3):
            self.angular_velocity[i] = gyro[i] - estimator.gyro_bias[i] if self.remove_bias else gyro[i]
            self.specific_force[i] = accel[i]
            self.linear_acceleration[i] = accel[i] - gravity * self.up[i]

    def set_state(self, estimator: Estimator, gyro: list[float], behind: float) -> None:
        """The estimator is `behind` the newest sample by these seconds."""
        ahead = self.latency + behind
        if ahead > 0.0 and not math.isnan(gyro[0]):
            algebra.from_rotation_vector(
                ahead * (gyro[0] - estimator.gyro_bias[0]),
                ahead * (gyro[1] - estimator.gyro_bias[1]),
                ahead * (gyro[2] - estimator.gyro_bias[2]),
                self.turn,
            )
            algebra.multiply(estimator.orientation, self.turn, self.turn)
            self.set_orientation(self.turn)
        else:
            self.set_orientation(estimator.orientation)
        for i in range(3):
            self.gyro_bias[i] = estimator.gyro_bias[i]

    def set_orientation(self, enu: list[float]) -> None:
        w, x, y, z = enu[0], enu[1], enu[2], enu[3]
        if self.is_turned:
            algebra.multiply(self.to_world, enu, self.turn)
            w, x, y, z = self.turn[0], self.turn[1], self.turn[2], self.turn[3]
        # q and -q are one rotation: stay on the side of the last output.
        if (
            w * self.orientation[0]
            + x * self.orientation[1]
            + y * self.orientation[2]
            + z * self.orientation[3]
            < 0.0
        ):
            w, x, y, z = -w, -x, -y, -z
        self.orientation[0], self.orientation[1], self.orientation[2], self.orientation[3] = w, x, y, z

    def set_covariance(self, estimator: Estimator, tilt_valid: bool) -> None:
        self.tilt_valid = tilt_valid
        if self.variance > 0.0 or not tilt_valid:
            for i in range(9):
                self.covariance[i] = 0.0
            for i in range(3):
                self.covariance[4 * i] = self.variance if self.variance > 0.0 else UNKNOWN
            return
        if self.is_turned:
            self.turn_covariance(estimator.covariance)
        else:
            for i in range(9):
                self.covariance[i] = estimator.covariance[i]
        if self.has_north:
            self.covariance[8] += self.local_yaw * self.local_yaw

    def turn_covariance(self, enu: list[float]) -> None:
        """R C Rᵀ, exactly symmetric."""
        for i in range(3):
            for j in range(3):
                self.half_turned[i][j] = 0.0
                for k in range(3):
                    self.half_turned[i][j] += self.to_world_matrix[i][k] * enu[3 * k + j]
        for i in range(3):
            for j in range(i + 1):
                total = 0.0
                for k in range(3):
                    total += self.half_turned[i][k] * self.to_world_matrix[j][k]
                self.covariance[3 * i + j] = total
                self.covariance[3 * j + i] = total

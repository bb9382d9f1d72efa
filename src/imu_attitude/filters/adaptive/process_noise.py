"""How fast the tilt and the velocity become uncertain between measurements."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import alignment, averages, mems, states
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.channel import Channel
from imu_attitude.filters.adaptive.strapdown import Strapdown

RATE_NOISE = 0.0015  # √s, times the rate: non-linearity. Fitted, as are the next three.
ALIASED_SHARE = 0.49  # Of the density of the samples' roughness, the rest of which is true vibration.
AIDED_SHARE = 0.25  # The same beside a measured velocity, where it need not stand for the model's errors too.
FAULT_RATE = 9.0  # 1/s. A gyro fault adds this times its variance to the density's square.
UNSEEN_JOLT = 0.1  # rad/s², and m/s²: the least to allow for in a hole in the data.
UNSEEN_ACCELERATION = 1.0


class ProcessNoise:
    def __init__(self, strapdown: Strapdown, activity: Activity, gyro: Channel, accel: Channel) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.activity = activity
        self.gyro = gyro
        self.accel = accel
        self.fault_rate = FAULT_RATE
        self.aliased_share = ALIASED_SHARE
        self.fault_variance = 0.0  # rad²: the mean square of the tilt errors that the gyro has made of late.
        self.gyro_density = 0.0  # rad²/s, in the last interval.

    def follow_faults(self, excess: float) -> None:
        """Take the low-pass's `excess`. It is the gyro's fault only in motion that could upset a gyro."""
        likely = excess * self.activity.agility * self.activity.roughness
        # Unbounded, a fault would make the filter noisy enough to feed it.
        self.fault_variance = averages.rise_and_fall(
            self.fault_variance,
            averages.saturate(likely, alignment.LOST_ANGLE * alignment.LOST_ANGLE),
            self.strapdown.seconds,
            averages.SHORT,
            averages.LONG,
        )

    def add(self, travelling: bool, is_aided: bool) -> None:
        """Widen the covariance by a finished interval's noise."""
        strapdown = self.strapdown
        aliased = AIDED_SHARE if is_aided else self.aliased_share
        self.gyro_density = (
            mems.GYRO_NOISE * mems.GYRO_NOISE
            + RATE_NOISE * RATE_NOISE * algebra.dot(strapdown.rate, strapdown.rate)
            + aliased * aliased * self.gyro.roughness
            + (0.0 if travelling else self.fault_rate * self.fault_variance)
        )
        strapdown.widen_attitude(self.gyro_density * strapdown.seconds, travelling)
        density = mems.ACCEL_NOISE * mems.ACCEL_NOISE + aliased * aliased * self.accel.roughness
        self.kalman.widen(states.VELOCITY, 3, density * strapdown.seconds)

    def add_hole(self, seconds: float, travelling: bool) -> float:
        """Widen the covariance for unseen motion. Gives the angle in rad that may have been missed."""
        angle = min(2.0, 0.5 * (UNSEEN_JOLT + math.sqrt(self.activity.jolt_square)) * seconds * seconds)
        speed = UNSEEN_ACCELERATION * min(seconds, averages.LONG)
        self.strapdown.widen_attitude(angle * angle, travelling)
        self.kalman.widen(states.VELOCITY, 3, speed * speed)
        return angle

"""How fast the attitude, the velocity and the gyro bias become uncertain between measurements."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.channel import Channel
from imu_attitude.filters.adaptive.strapdown import Strapdown

# The gyro's noise density, in rad/√s, is the root of the sum of the squares of:
GYRO_NOISE = 1.9e-4
RATE_NOISE = 9.4e-4  # times the rate: non-linearity;
JOLT_NOISE = 2.6e-4  # times the angular acceleration: bandwidth and timing;
ALIASED_GYRO = 0.24  # times the density of the samples' roughness, most of which is true vibration.
DOUBT_RATE = 8.0  # 1/s. The witness's doubt adds this times itself to the density's square.
ACCEL_NOISE = 0.0068  # m/s/√s
ALIASED_ACCEL = 0.49
BIAS_PRIOR = 0.011  # rad/s
GIVEN_BIAS_PRIOR = 0.004  # rad/s, about a bias that the user measured at another temperature.
BIAS_WALK = 4e-5  # rad/s/√s
MOVING_BIAS_WALK = 2e-4  # More in motion, since the bias depends on the forces.
MOVING_RATE = 0.3  # rad/s, at which half of that applies.
BIAS_DOUBT = 4e-4  # 1/s²: the share of the doubt that may be a shift of the bias, as vibration causes.
# A few gyros have ten times the usual bias. So in the first seconds, the prior's variance grows by this
# share of the estimate's square.
LARGE_BIAS_SHARE = 0.6
LARGE_BIAS_SECONDS = 60.0
BRISK_RATE = 0.45  # rad/s. Tilting faster than this has errors of its own that pass for bias.
BRISK_SECONDS = 15.0  # By then those have averaged out.
WIDEST_BIAS_PRIOR = 0.06  # rad/s
UNLEARNT_BIAS_NOISE = 0.003  # rad/√s: stands in for a bias that may not be learnt.
UNSEEN_JOLT = 0.1  # rad/s²: the least angular acceleration to allow for in a hole in the data.
UNSEEN_ACCELERATION = 1.0  # m/s²


class SensorNoise:
    def __init__(self, strapdown: Strapdown, activity: Activity, gyro: Channel, accel: Channel) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.activity = activity
        self.gyro = gyro
        self.accel = accel
        self.learning = False
        self.prior_bias = [0.0, 0.0, 0.0]
        self.least_prior = 0.0  # (rad/s)², as is the next.
        self.prior = 0.0
        self.gyro_density = 0.0  # rad²/s, in the last interval.

    def set_learning(self, learning: bool) -> None:
        """Start or stop learning the gyro bias. A state with no variance keeps its value."""
        if learning != self.learning:
            given = self.activity.age == 0.0 and algebra.length(self.strapdown.gyro_bias) > 0.0
            prior = GIVEN_BIAS_PRIOR if given else BIAS_PRIOR
            self.kalman.forget(states.GYRO_BIAS, 3, prior * prior if learning else 0.0)
            self.learning = learning
            algebra.copy(self.strapdown.gyro_bias, self.prior_bias, 3)
            self.least_prior = prior * prior
            self.prior = prior * prior

    def add(self, doubt: float, travelling: bool) -> None:
        """Widen the covariance by a finished interval's noise. `doubt` is the witness's, in rad²."""
        seconds = self.strapdown.seconds
        self.gyro_density = (
            GYRO_NOISE * GYRO_NOISE
            + RATE_NOISE * RATE_NOISE * self.activity.rate_square
            + JOLT_NOISE * JOLT_NOISE * self.activity.jolt_square
            + ALIASED_GYRO * ALIASED_GYRO * self.gyro.roughness
            + DOUBT_RATE * doubt
        )
        if self.learning:
            moving = averages.saturate(self.activity.rate_square / (MOVING_RATE * MOVING_RATE), 1.0)
            walk = BIAS_WALK * BIAS_WALK + MOVING_BIAS_WALK * MOVING_BIAS_WALK * moving
            walk += BIAS_DOUBT * DOUBT_RATE * doubt
            self.kalman.widen(states.GYRO_BIAS, 3, walk * seconds)
        else:
            self.gyro_density += UNLEARNT_BIAS_NOISE * UNLEARNT_BIAS_NOISE
        self.strapdown.widen_attitude(self.gyro_density * seconds, travelling)
        density = ACCEL_NOISE * ACCEL_NOISE + ALIASED_ACCEL * ALIASED_ACCEL * self.accel.roughness
        self.kalman.widen(states.VELOCITY, 3, density * seconds)

    def revise_bias_prior(self) -> None:
        """Take back part of the prior, as a measurement of negative weight: as if it had been wider."""
        if not self.learning or self.activity.age > LARGE_BIAS_SECONDS:
            return
        wanted = self.least_prior
        largest = 0.0
        briskness = self.activity.mean_tilt_rate_square / (BRISK_RATE * BRISK_RATE)
        share = LARGE_BIAS_SHARE * (1.0 if self.activity.age > BRISK_SECONDS else 1.0 - briskness)
        for i in range(3):
            offset = self.strapdown.gyro_bias[i] - self.prior_bias[i]
            wanted += share * offset * offset
            largest += self.kalman.variance(states.GYRO_BIAS + i)
        wanted = min(wanted, WIDEST_BIAS_PRIOR * WIDEST_BIAS_PRIOR)
        if wanted > 1.1 * self.prior and largest < 3.0 * self.prior:
            weight = min(1.0 / self.prior - 1.0 / wanted, 0.5 / largest)  # More would leave no covariance.
            self.prior = 1.0 / (1.0 / self.prior - weight)
            for i in range(3):
                self.kalman.sense_one(states.GYRO_BIAS + i, 1.0)
                self.kalman.observe(self.prior_bias[i] - self.strapdown.gyro_bias[i], -1.0 / weight)

    def add_hole(self, seconds: float, travelling: bool) -> float:
        """Widen the covariance for unseen motion. Gives the angle in rad that may have been missed."""
        angle = min(2.0, 0.5 * (UNSEEN_JOLT + math.sqrt(self.activity.mean_jolt_square)) * seconds * seconds)
        speed = UNSEEN_ACCELERATION * min(seconds, 10.0)
        self.strapdown.widen_attitude(angle * angle, travelling)
        self.kalman.widen(states.VELOCITY, 3, speed * speed)
        return angle

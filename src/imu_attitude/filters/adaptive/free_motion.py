"""What holds for anything that carries an IMU: it does not gain speed, or tilt, for ever."""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters.adaptive import averages, states
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.strapdown import Strapdown
from imu_attitude.filters.adaptive.witness import Witness

GRAVITY = STANDARD_GRAVITY
DRAG_PRIOR = 1.4  # s. Multirotors have 2 to 5, and all else 0.
BODY_VELOCITY_PRIOR = 0.25  # m/s
BODY_VELOCITY_WALK = 0.02  # m/s/√s
# The velocity is taken for white noise. Its density squared is its mean square times a correlation time.
LEAST_DENSITY = 0.017  # m/s·√s: the tremor of a hand or a motor.
# m/s·√s, until the motion has been seen, which takes about FIRST_SECONDS.
AGILE_FIRST_DENSITY = 0.31
CALM_FIRST_DENSITY = 7.3
FIRST_SECONDS = 4.0
# s: the memory of the mean square. Short on the way up, so that a sudden start does not tip the estimate.
SPEED_RISE = 0.67
SPEED_FALL = 1.9
# s: the correlation times of the quick velocity, of a hand's or a drone's, and of a car's.
SWING_TIME = 0.79
AGILE_TIME = 3.6
CALM_TIME = 75.0
SWING_KEPT = 0.2  # The share of the quick velocity that no doubt in the gyro explains away.
# m/s. More than this is put down to a tilt error, so that such an error cannot hide itself.
AGILE_SPEED = 0.42
CALM_SPEED = 8.2
DOUBT_SCALE = 0.01  # rad. With this much doubt in the gyro, half of the velocity is put down to it.
DISPUTE_SCALE = 0.03  # rad. With this much dispute, the calibration learns at half its pace.
# The tilt rate is taken for white noise too, where it is small enough to say something about the bias.
TILT_RATE_TIME = 0.66  # s
LEAST_TILT_RATE_DENSITY = 0.0017  # rad/s·√s
TURN_LEAK = 0.1  # √s, times the yaw rate: a turn on a slope, or with a tilt error, looks like tilting.
LARGEST_TILT_RATE = 0.25  # rad/s


class FreeMotion:
    def __init__(self, strapdown: Strapdown, activity: Activity, witness: Witness) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.activity = activity
        self.witness = witness
        self.speed_square = 0.0
        self.residual = [0.0, 0.0]
        self.forget_habits()

    def forget_habits(self) -> None:
        for state in range(states.DRAG, states.FREE_STATES):
            self.kalman.value[state] = 0.0
        self.kalman.forget(states.DRAG, 1, DRAG_PRIOR * DRAG_PRIOR)
        self.kalman.forget(states.BODY_VELOCITY, 3, BODY_VELOCITY_PRIOR * BODY_VELOCITY_PRIOR)

    def observe_velocity(self) -> None:
        """The horizontal velocity is what drag and the body's own course explain, plus noise."""
        kalman, strapdown = self.kalman, self.strapdown
        seconds = strapdown.seconds
        square = 0.0
        for i in range(2):
            expected = self.activity.agility * self.witness.drag[i] * kalman.value[states.DRAG]
            for j in range(3):
                expected += strapdown.mean_rotation[3 * i + j] * kalman.value[states.BODY_VELOCITY + j]
            self.residual[i] = expected - strapdown.mean_velocity[i]
            square += 0.5 * self.residual[i] * self.residual[i]
        self.speed_square = averages.rise_and_fall(self.speed_square, square, seconds, SPEED_RISE, SPEED_FALL)

        kalman.wander(states.BODY_VELOCITY, 3, BODY_VELOCITY_WALK * BODY_VELOCITY_WALK * seconds, 1.0)
        variance = self.velocity_density() / seconds
        for i in range(2):
            kalman.sense_one(states.VELOCITY + i, 1.0)
            # The residual is the interval's mean, and the state is at its end.
            kalman.sense_one(states.ATTITUDE + 1 - i, (0.5 if i else -0.5) * GRAVITY * seconds)
            kalman.sense_one(states.DRAG, -self.activity.agility * self.witness.drag[i])
            strapdown.sense_in_world(states.BODY_VELOCITY, i, -1.0)
            kalman.observe_pair(i, self.residual[i], variance)

    def velocity_density(self) -> float:
        """(m/s)²·s"""
        time = self.blend(CALM_TIME, AGILE_TIME)
        most = self.blend(CALM_SPEED, AGILE_SPEED)
        seen = time * averages.saturate(self.speed_square, most * most)
        unseen = 0.0
        if self.witness.age < FIRST_SECONDS:
            unseen = self.blend(CALM_FIRST_DENSITY, AGILE_FIRST_DENSITY) * (
                1.0 - self.witness.age / FIRST_SECONDS
            )
        trust = 1.0 / (1.0 + self.witness.doubt / (DOUBT_SCALE * DOUBT_SCALE))
        quick = SWING_TIME * self.witness.swing * (trust + SWING_KEPT * (1.0 - trust))
        return LEAST_DENSITY * LEAST_DENSITY + unseen * unseen + quick + trust * seen

    def blend(self, calm: float, agile: float) -> float:
        return calm * math.exp(self.activity.agility * math.log(agile / calm))

    def keep_calibration(self) -> None:
        """Undo what this interval taught about the sensor, so far as the witness disputes the tilt."""
        share = 1.0 / (1.0 + self.witness.dispute / (DISPUTE_SCALE * DISPUTE_SCALE))
        for state in range(states.ACCEL_BIAS, states.DRAG):
            self.kalman.error[state] *= share

    def keep_vertical_bias(self, variance: float) -> None:
        """Undo what this interval taught about the bias about up, so far as the platform is calm.

        Only tilting reveals that bias. Without it, the filter would learn its own modelling errors instead,
        and turn them into a drift of the heading. `variance` is that bias's before the interval.
        """
        kalman, up = self.kalman, self.strapdown.up
        share = 1.0 - self.activity.agility
        learnt = 0.0
        for i in range(3):
            learnt += up[i] * kalman.error[states.GYRO_BIAS + i]
        for i in range(3):
            kalman.error[states.GYRO_BIAS + i] -= share * learnt * up[i]
        lost = variance - self.strapdown.vertical_bias_variance()
        kalman.widen_along(states.GYRO_BIAS, 3, up, share * max(0.0, lost))

    def observe_tilt_rate(self) -> None:
        """The mean rate about the horizontal axes is zero, so what the gyro shows there is its bias."""
        square = self.activity.mean_tilt_rate_square
        if square < LARGEST_TILT_RATE * LARGEST_TILT_RATE:
            density = TILT_RATE_TIME * square + LEAST_TILT_RATE_DENSITY * LEAST_TILT_RATE_DENSITY
            leak = TURN_LEAK * self.strapdown.mean_rate[2]
            density += leak * leak
            for i in range(2):
                self.strapdown.sense_in_world(states.GYRO_BIAS, i, 1.0)
                self.kalman.observe_pair(i, self.strapdown.mean_rate[i], density / self.strapdown.seconds)

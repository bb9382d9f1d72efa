"""Pseudo-measurements that hold for anything that carries an IMU: it does not gain speed, or tilt, for ever.

Their noise is the platform's real motion, which is estimated as it goes. The constants are fitted.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters.adaptive import alignment, averages, states
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.low_pass import LowPass
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
DRAG_PRIOR = 3.4  # s. Multirotors have 2 to 5, and all else 0.
# m/s: the prior of the velocity that turns with the body. With less quick velocity than this, a slow one is
# more likely a tilt error.
HAND_SPEED = 0.45
BODY_VELOCITY_WALK = 0.07  # m/s/√s,
VEHICLE_WALK = 0.155  # and 1/√s times a vehicle's speed.
# m/s. The platform's speed lies between a hand's and a car's. A vehicle's is a multiple of its quick part.
LEAST_SPEED = 0.79
MOST_SPEED = 10.0
SPEED_FACTOR = 2.7
# The velocity is taken for white noise, whose density squared is its mean square times a correlation time:
QUICK_TIME = 0.62  # s, for the quick velocity, and for the tilt rate too;
TIME_PER_SPEED = 5.6  # s²/m, times the platform's speed, for the slow one.
FAULT_SCALE = 0.0087  # rad. With this much gyro fault, half of the slow velocity is put down to it.
# Until the motion has been seen, which takes a vehicle longer than a hand, there is:
UNSEEN_DENSITY = 1.5  # √s, times the platform's speed, more noise;
UNSEEN_ACCELERATION = 2.6  # m/s/√s, on a vehicle.
LEAST_TILT_RATE_DENSITY = 0.0015  # rad/s·√s
SLOPE = 0.05  # rad: that of ordinary ground.


class FreeMotion:
    def __init__(self, strapdown: Strapdown, activity: Activity, low_pass: LowPass) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.activity = activity
        self.low_pass = low_pass
        self.body_walk = BODY_VELOCITY_WALK
        self.time_per_speed = TIME_PER_SPEED
        self.residual = [0.0, 0.0]
        self.residual_square = 0.0
        self.peak_quick_square = 0.0
        self.restart()

    def restart(self) -> None:
        self.unseen = 1.0  # Falls to 0 as the motion is seen.
        self.kalman.reset(states.DRAG, 1, DRAG_PRIOR)
        self.kalman.reset(states.BODY_VELOCITY, 3, HAND_SPEED)

    def update(self, at_rest: bool) -> None:
        seconds = self.strapdown.seconds
        memory = averages.MEDIUM + alignment.SETTLING_TIME * (1.0 - self.activity.agility)
        self.unseen = 0.0 if at_rest else averages.follow(self.unseen, 0.0, seconds, memory)
        self.peak_quick_square = averages.rise_and_fall(
            self.peak_quick_square, self.low_pass.quick_square, seconds, seconds, averages.LONG
        )

    def observe_velocity(self, sustained: float, fault_variance: float) -> None:
        """The horizontal velocity is what drag and the body's own course explain, plus noise.

        `sustained` is an acceleration known to be under way, in m/s². `fault_variance` is the gyro's.
        """
        kalman, strapdown = self.kalman, self.strapdown
        seconds, agility = strapdown.seconds, self.activity.agility
        vehicle_speed = self.vehicle_speed()
        walk = VEHICLE_WALK * vehicle_speed * (1.0 - agility)
        kalman.wander(states.BODY_VELOCITY, 3, self.body_walk * self.body_walk * seconds, LEAST_SPEED)
        kalman.wander(states.BODY_VELOCITY, 3, walk * walk * seconds, MOST_SPEED)
        walk = UNSEEN_ACCELERATION * self.unseen * (1.0 - agility)
        kalman.widen(states.VELOCITY, 2, walk * walk * seconds)

        self.find_residual()
        speed = LEAST_SPEED * math.pow(1.0 + vehicle_speed / LEAST_SPEED, 1.0 - agility)
        variance = self.velocity_density(speed + averages.MEDIUM * sustained, fault_variance) / seconds
        for i in range(2):
            kalman.sense_one(states.VELOCITY + i, 1.0)
            # The residual is the interval's mean, and the state is at its end.
            kalman.sense_one(states.TILT + 1 - i, (0.5 if i else -0.5) * GRAVITY * seconds)
            kalman.sense_one(states.ACCEL_LAG, 0.5 * strapdown.sweep_sum[i])
            kalman.sense_one(states.DRAG, -agility * self.low_pass.drag[i])
            strapdown.sense_in_world(states.BODY_VELOCITY, i, -1.0)
            kalman.observe_pair(i, self.residual[i], variance)

    def vehicle_speed(self) -> float:
        """m/s: how fast the platform may go if it is a vehicle."""
        square = SPEED_FACTOR * SPEED_FACTOR * self.peak_quick_square
        square += 0.25 * MOST_SPEED * MOST_SPEED * self.unseen
        return math.sqrt(averages.saturate(square, MOST_SPEED * MOST_SPEED))

    def find_residual(self) -> None:
        kalman, strapdown = self.kalman, self.strapdown
        square = 0.0
        for i in range(2):
            expected = self.activity.agility * self.low_pass.drag[i] * kalman.value[states.DRAG]
            for j in range(3):
                expected += strapdown.mean_rotation[3 * i + j] * kalman.value[states.BODY_VELOCITY + j]
            self.residual[i] = expected - strapdown.mean_velocity[i]
            square += 0.5 * self.residual[i] * self.residual[i]
        # It rises quickly, so that a sudden start does not tip the estimate.
        self.residual_square = averages.rise_and_fall(
            self.residual_square, square, strapdown.seconds, QUICK_TIME, averages.MEDIUM
        )

    def velocity_density(self, speed: float, fault_variance: float) -> float:
        """(m/s)²·s. A residual past the platform's `speed` is put down to the tilt, which cannot hide."""
        quick = self.low_pass.quick_square
        slow = self.time_per_speed * speed * averages.saturate(self.residual_square, speed * speed)
        slow *= quick / (quick + HAND_SPEED * HAND_SPEED)
        slow /= 1.0 + fault_variance / (FAULT_SCALE * FAULT_SCALE)
        unseen = UNSEEN_DENSITY * speed * self.unseen
        return QUICK_TIME * quick + slow + unseen * unseen

    def observe_tilt_rate(self) -> None:
        """The mean rate about the horizontal axes is zero, so what the gyro shows there is its bias."""
        if self.activity.is_tumbling:
            return
        yaw_rate = self.strapdown.mean_rate[2]
        density = QUICK_TIME * self.activity.tilt_rate_square
        # A turn on a slope tilts at the product of the two, until it has turned by about a radian.
        density += SLOPE * SLOPE * abs(yaw_rate)
        density += averages.MEDIUM * self.strapdown.tilt_variance * yaw_rate * yaw_rate
        density += LEAST_TILT_RATE_DENSITY * LEAST_TILT_RATE_DENSITY
        for i in range(2):
            self.strapdown.sense_in_world(states.GYRO_BIAS, i, 1.0)
            self.kalman.observe_pair(i, self.strapdown.mean_rate[i], density / self.strapdown.seconds)

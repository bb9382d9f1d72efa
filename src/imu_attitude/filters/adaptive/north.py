"""The main filter's states for the turn from its frame to the world in which velocities are given.

At first it may be any turn. It is then held as a complex number n, with frame velocity = n × world velocity,
which keeps the filter linear however far off it starts. Once n is known well, it gives way to an angle.
"""

import math

from imu_attitude.filters.adaptive import states
from imu_attitude.filters.adaptive.strapdown import Strapdown

TURN_PRIOR = 0.7  # Of each part of n: the RMS of a cosine.
TURN_WALK = 0.01  # 1/√s, and s for which a bias's error is taken to turn n, beyond what the model holds.
DRIFT_TIME = 1.0
KNOWN_ANGLE = 0.2  # rad. n is known once its direction is within this, and is lost again past the next.
LOST_ANGLE = 0.7
ROUGH_ANGLE = 0.08
LARGEST_SIZE = 1.6  # Noise cannot make n so large. The readings are then not of this motion.
LAG_PRIOR = 0.05  # s by which a receiver's velocity is older than its stamp.


class North:
    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.turn = 0  # The places of n, of the angle and of the lag, once the filter has them.
        self.angle = 0
        self.lag = 0
        self.is_aligned = False

    def begin(self) -> None:
        self.turn = self.kalman.grow(4)
        self.angle, self.lag = self.turn + 2, self.turn + 3
        self.kalman.reset(self.lag, 1, LAG_PRIOR)
        self.forget()

    def forget(self) -> None:
        self.is_aligned = False
        self.kalman.reset(self.turn, 2, TURN_PRIOR)
        self.kalman.reset(self.angle, 1, 0.0)

    def to_frame(self, x: float, y: float, out: list[float]) -> None:
        """Turn a horizontal vector of the world."""
        kalman = self.kalman
        if self.is_aligned:
            cosine, sine = math.cos(kalman.value[self.angle]), -math.sin(kalman.value[self.angle])
        else:
            cosine, sine = kalman.value[self.turn], kalman.value[self.turn + 1]
        out[0], out[1] = cosine * x - sine * y, cosine * y + sine * x

    def to_world(self, vector: list[float], out: list[float]) -> None:
        """The other way, once it is aligned."""
        cosine, sine = math.cos(self.kalman.value[self.angle]), math.sin(self.kalman.value[self.angle])
        out[0], out[1] = cosine * vector[0] - sine * vector[1], cosine * vector[1] + sine * vector[0]
        out[2] = vector[2]

    def sense_turned(self, axis: int, x: float, y: float) -> None:
        """The measurement grows by one part of n × (x + i y)."""
        self.kalman.sense(self.turn, y if axis else x, x if axis else -y, 0.0)

    def add_to_velocity(self, x: float, y: float) -> None:
        """The velocity's error gains that of n × (x + i y)."""
        for axis in range(2):
            self.sense_turned(axis, x, y)
            self.kalman.add_to(states.VELOCITY + axis)

    def propagate(self, gyro_density: float, travelling: bool, x: float, y: float) -> None:
        """Follow the main filter's step. Its velocity holds n × (x + i y), which must wander with n."""
        kalman, strapdown = self.kalman, self.strapdown
        variance = gyro_density * strapdown.seconds
        if self.is_aligned:
            strapdown.sense_false_turn(1.0)
            kalman.add_to(self.angle)
            kalman.widen(self.angle, 1, variance)
            if travelling:
                kalman.correlate(self.angle, states.VELOCITY, strapdown.velocity[1] * variance)
                kalman.correlate(self.angle, states.VELOCITY + 1, -strapdown.velocity[0] * variance)
            return
        strapdown.sense_false_turn(kalman.value[self.turn + 1])
        kalman.add_to(self.turn)
        strapdown.sense_false_turn(-kalman.value[self.turn])
        kalman.add_to(self.turn + 1)
        self.add_to_velocity(-x, -y)
        density = TURN_WALK * TURN_WALK + DRIFT_TIME * kalman.variance_along(states.GYRO_BIAS, strapdown.up)
        kalman.wander(self.turn, 2, density * strapdown.seconds, TURN_PRIOR)
        self.add_to_velocity(x, y)

    def variance(self) -> float:
        return self.kalman.variance(self.angle)

    def is_rough(self) -> bool:
        """Whether the heading's error is large enough for the linear model to take it for the sensors'."""
        return not self.is_aligned or self.variance() > ROUGH_ANGLE * ROUGH_ANGLE

    def is_lost(self) -> bool:
        return self.is_aligned and self.variance() > LOST_ANGLE * LOST_ANGLE

    def try_to_align(self) -> None:
        """Noise in the readings shrinks n. On the unit circle the model is exact, so judge it there.

        The direction then follows von Mises's distribution, whose variance is n's over its size.
        """
        kalman = self.kalman
        x = kalman.value[self.turn] + kalman.error[self.turn]
        y = kalman.value[self.turn + 1] + kalman.error[self.turn + 1]
        size = math.sqrt(x * x + y * y)
        variance = max(kalman.variance(self.turn), kalman.variance(self.turn + 1))
        if variance >= KNOWN_ANGLE * KNOWN_ANGLE * min(size, 1.0) or size > LARGEST_SIZE:
            return
        x, y = x / size, y / size
        kalman.sense(self.turn, x, y, 0.0)
        kalman.observe(1.0 - x * kalman.value[self.turn] - y * kalman.value[self.turn + 1], 1e-3 * variance)
        kalman.sense(self.turn, y, -x, 0.0)
        kalman.add_to(self.angle)
        kalman.widen(self.angle, 1, variance * max(0.0, 1.0 / size - 1.0))
        kalman.value[self.angle] = -math.atan2(y, x) - kalman.error[self.angle]
        kalman.reset(self.turn, 2, 0.0)
        self.is_aligned = True

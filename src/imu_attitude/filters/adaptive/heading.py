"""The turn about up from the gyro's frame to the published one. It follows its target without a step."""

import math

from imu_attitude.filters import algebra

FULL_TURN = 6.283185307179586
FASTEST_SLEW = 0.35  # rad/s
SLEW_TIME = 0.3  # s, in which a small error is made good.


class Heading:
    def __init__(self) -> None:
        self.angle = 0.0
        self.target = 0.0
        self.rate = 0.0
        self.turn = [1.0, 0.0, 0.0, 0.0]  # Half of `angle`'s cosine and sine, as a quaternion.

    def aim(self, target: float, drift: float, seconds: float) -> None:
        """Head for `target`, which moves at `drift` rad/s, until the next call in about `seconds`."""
        self.target = target
        wanted = self.error() / max(SLEW_TIME, 2.0 * seconds)
        self.rate = drift + max(-FASTEST_SLEW, min(FASTEST_SLEW, wanted))
        algebra.from_rotation_vector(0.0, 0.0, self.angle, self.turn)

    def snap(self, target: float) -> None:
        self.angle = target
        self.aim(target, 0.0, 0.0)

    def error(self) -> float:
        """rad still to go, the short way."""
        error = self.target - self.angle
        return error - FULL_TURN * math.floor(error / FULL_TURN + 0.5)

    def advance(self, dt: float) -> None:
        if self.rate != 0.0:
            half = 0.5 * self.rate * min(dt, SLEW_TIME)  # So small that a short series is exact enough.
            cosine, sine = 1.0 - 0.5 * half * half, half
            w, z = self.turn[0], self.turn[3]
            self.turn[0] = cosine * w - sine * z
            self.turn[3] = cosine * z + sine * w
            self.angle += 2.0 * half
            if abs(half) > 1e-4:
                algebra.normalize(self.turn)

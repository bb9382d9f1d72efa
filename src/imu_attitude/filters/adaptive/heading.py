"""The turn about up from the gyro's frame to the published one. It follows its target without a step."""

import math

FULL_TURN = 6.283185307179586
FASTEST_SLEW = 0.35  # rad/s
SLEW_TIME = 0.8  # s, in which a small error is made good. Twice the time between two calls of `aim`.


class Heading:
    def __init__(self) -> None:
        self.angle = 0.0
        self.target = 0.0
        self.rate = 0.0
        self.cosine = 1.0  # Of half the angle.
        self.sine = 0.0

    def aim(self, target: float, drift: float) -> None:
        """Head for `target`, which moves at `drift` rad/s."""
        self.target = target
        self.rate = drift + max(-FASTEST_SLEW, min(FASTEST_SLEW, self.error() / SLEW_TIME))
        self.refresh()

    def snap(self, target: float) -> None:
        self.angle = target
        self.aim(target, 0.0)

    def error(self) -> float:
        """rad still to go, the short way."""
        error = self.target - self.angle
        return error - FULL_TURN * math.floor(error / FULL_TURN + 0.5)

    def advance(self, dt: float) -> None:
        half = 0.5 * self.rate * min(dt, SLEW_TIME)
        self.angle += 2.0 * half
        if abs(half) > 1e-4:
            self.refresh()
        else:  # So small a turn that the series is exact to rounding, and much cheaper.
            cosine, sine, shrink = self.cosine, self.sine, 1.0 - 0.5 * half * half
            self.cosine = shrink * cosine - half * sine
            self.sine = shrink * sine + half * cosine

    def refresh(self) -> None:
        self.cosine = math.cos(0.5 * self.angle)
        self.sine = math.sin(0.5 * self.angle)

    def apply(self, q: list[float], out: list[float]) -> None:
        cosine, sine = self.cosine, self.sine
        w, x, y, z = q[0], q[1], q[2], q[3]
        out[0], out[1] = cosine * w - sine * z, cosine * x - sine * y
        out[2], out[3] = cosine * y + sine * x, cosine * z + sine * w

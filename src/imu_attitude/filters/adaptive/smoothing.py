"""The turns from the filter's frame to the published one. They let each correction flow in without a step."""

import math

from imu_attitude.filters import algebra

FASTEST_SLEW = 0.35  # rad/s, of the heading.
SLEW_TIME = 0.8  # s, in which a small error of the heading is made good: twice the time between its updates.
TILT_SLEW = 0.086  # rad/s: the tilt's corrections are no faster, but for the backlog in each SLEW_TIME.


class Heading:
    """A turn about up that follows its target."""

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
        return algebra.wrap(self.target - self.angle)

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


class Smoothing:
    """The published orientation is the filter's, turned by a tilt and then by the `heading`."""

    def __init__(self) -> None:
        self.heading = Heading()
        # The tilt, as the x and y of a quaternion; where it is going; and the seconds until it is there.
        self.x = self.y = 0.0
        self.x_rate = self.y_rate = 0.0
        self.seconds_left = 0.0
        self.backlog = 0.0  # rad², at the last correction.

    def hide(self, x: float, y: float, lean: list[float], seconds: float) -> None:
        """Hide a correction of these rad, and head for a tilt of `lean` in `seconds` or more."""
        self.x -= 0.5 * x
        self.y -= 0.5 * y
        scale = 1.0 / math.sqrt(4.0 + lean[0] * lean[0] + lean[1] * lean[1])
        x, y = scale * lean[0] - self.x, scale * lean[1] - self.y
        self.backlog = 4.0 * (x * x + y * y)
        angle = math.sqrt(self.backlog)
        self.seconds_left = max(seconds, angle / (TILT_SLEW + angle / SLEW_TIME))
        self.x_rate, self.y_rate = x / self.seconds_left, y / self.seconds_left
        if self.x * self.x + self.y * self.y > 0.25:  # 60°, which only a gross error gives.
            self.snap()

    def snap(self) -> None:
        """Be there at once."""
        self.x += self.x_rate * self.seconds_left
        self.y += self.y_rate * self.seconds_left
        self.seconds_left = self.backlog = 0.0

    def clear(self) -> None:
        self.x = self.y = self.seconds_left = self.backlog = 0.0

    def advance(self, dt: float) -> None:
        if self.heading.rate != 0.0:
            self.heading.advance(dt)
        dt = min(dt, self.seconds_left)
        self.seconds_left -= dt
        self.x += self.x_rate * dt
        self.y += self.y_rate * dt

    def apply(self, q: list[float], out: list[float]) -> None:
        a, b = self.x, self.y
        square = a * a + b * b
        # Where the series is exact to rounding, it is much quicker.
        c = 1.0 - square * (0.5 + 0.125 * square) if square < 1e-5 else math.sqrt(max(0.0, 1.0 - square))
        w = c * q[0] - a * q[1] - b * q[2]
        x = c * q[1] + a * q[0] + b * q[3]
        y = c * q[2] - a * q[3] + b * q[0]
        z = c * q[3] + a * q[2] - b * q[1]
        cosine, sine = self.heading.cosine, self.heading.sine
        out[0], out[1] = cosine * w - sine * z, cosine * x - sine * y
        out[2], out[3] = cosine * y + sine * x, cosine * z + sine * w

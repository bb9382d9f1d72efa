"""The turns from the filter's frame to the published one. They let each correction flow in without a step."""

import math

from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.parameters import Parameters

# Of the sine of half the hidden tilt. That is 60°, which only a gross error gives.
LARGEST_HIDDEN_SQUARE = 0.25


class HeadingSlew:
    """A turn about up that follows its target."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.output
        self.angle = 0.0
        self.target = 0.0
        self.rate = 0.0
        self.half_cosine = 1.0  # Of half the angle.
        self.half_sine = 0.0

    def aim(self, target: float, target_rate: float) -> None:
        """Head for `target`, which moves at these rad/s."""
        fastest = self.tuning.heading_slew_rate
        self.target = target
        self.rate = target_rate + max(-fastest, min(fastest, self.backlog() / self.tuning.heading_slew_time))
        self.refresh()

    def jump(self, target: float) -> None:
        self.angle = target
        self.aim(target, 0.0)

    def backlog(self) -> float:
        """rad still to go, the short way."""
        return algebra.wrap(self.target - self.angle)

    def advance(self, dt: float) -> None:
        half = 0.5 * self.rate * min(dt, self.tuning.heading_slew_time)
        self.angle += 2.0 * half
        if abs(half) > 1e-4:
            self.refresh()
        else:  # So small a turn that the series is exact to rounding, and much cheaper.
            cosine, sine, shrink = self.half_cosine, self.half_sine, 1.0 - 0.5 * half * half
            self.half_cosine = shrink * cosine - half * sine
            self.half_sine = shrink * sine + half * cosine

    def refresh(self) -> None:
        self.half_cosine = math.cos(0.5 * self.angle)
        self.half_sine = math.sin(0.5 * self.angle)


class Slew:
    """The published orientation is the filter's, turned by a hidden tilt and then by the `heading`."""

    def __init__(self, parameters: Parameters) -> None:
        self.tuning = parameters.output
        self.heading = HeadingSlew(parameters)
        # The hidden tilt, as the x and y of a quaternion, and their rates for the seconds that are left.
        self.x = self.y = 0.0
        self.x_rate = self.y_rate = 0.0
        self.seconds_left = 0.0
        self.tilt_backlog_square = 0.0  # rad² still to go, at the last correction.

    def hide_tilt(self, x: float, y: float, target: list[float], seconds: float) -> None:
        """Hide a correction of these rad, and head for a hidden tilt of `target` in `seconds` or more."""
        self.x -= 0.5 * x
        self.y -= 0.5 * y
        scale = 1.0 / math.sqrt(4.0 + target[0] * target[0] + target[1] * target[1])
        x_left, y_left = scale * target[0] - self.x, scale * target[1] - self.y
        self.tilt_backlog_square = 4.0 * (x_left * x_left + y_left * y_left)
        angle = math.sqrt(self.tilt_backlog_square)
        rate = self.tuning.tilt_slew_rate + angle / self.tuning.tilt_slew_time
        self.seconds_left = max(seconds, angle / rate)
        self.x_rate, self.y_rate = x_left / self.seconds_left, y_left / self.seconds_left
        if self.x * self.x + self.y * self.y > LARGEST_HIDDEN_SQUARE:
            self.jump_tilt()

    def jump_tilt(self) -> None:
        """Be at the target at once."""
        self.x += self.x_rate * self.seconds_left
        self.y += self.y_rate * self.seconds_left
        self.seconds_left = self.tilt_backlog_square = 0.0

    def clear_tilt(self) -> None:
        self.x = self.y = self.seconds_left = self.tilt_backlog_square = 0.0

    def advance(self, dt: float) -> None:
        if self.heading.rate != 0.0:
            self.heading.advance(dt)
        dt = min(dt, self.seconds_left)
        self.seconds_left -= dt
        self.x += self.x_rate * dt
        self.y += self.y_rate * dt

    def apply(self, q: list[float], out: list[float]) -> bool:
        """Turn an orientation. If the result is not finite, `out` stays as it is and this gives False."""
        a, b = self.x, self.y
        square = a * a + b * b
        # Where the series is exact to rounding, it is much quicker.
        c = 1.0 - square * (0.5 + 0.125 * square) if square < 1e-5 else math.sqrt(max(0.0, 1.0 - square))
        w = c * q[0] - a * q[1] - b * q[2]
        x = c * q[1] + a * q[0] + b * q[3]
        y = c * q[2] - a * q[3] + b * q[0]
        z = c * q[3] + a * q[2] - b * q[1]
        cosine, sine = self.heading.half_cosine, self.heading.half_sine
        turned_w = cosine * w - sine * z  # Every number above has a part in it.
        if not abs(turned_w) < 2.0:
            return False
        out[0], out[1] = turned_w, cosine * x - sine * y
        out[2], out[3] = cosine * y + sine * x, cosine * z + sine * w
        return True

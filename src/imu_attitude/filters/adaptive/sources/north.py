"""The main filter's states for the turn between its frame and the world in which velocities are given.

At first it may be any turn. It is then held as a complex number n, with frame velocity = n × world velocity,
which keeps the filter linear however far off it starts. Once n is known well, it gives way to an angle.
"""

import math

from imu_attitude.filters.adaptive.core import error_model, states
from imu_attitude.filters.adaptive.core.jacobian import Jacobian, Measurement, Transition
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.parameters import Parameters


class North:
    def __init__(self, parameters: Parameters, strapdown: Strapdown) -> None:
        self.tuning = parameters.north
        self.strapdown = strapdown
        self.kalman = self.strapdown.kalman
        self.transition = Transition()
        self.measurement = Measurement()
        self.number_state = self.angle_state = 0  # Their places, once the filter has them.
        self.is_aligned = False  # Whether the angle holds the turn.

    def place_states(self, first: int) -> None:
        self.number_state, self.angle_state = first + states.NORTH_NUMBER, first + states.NORTH_ANGLE

    def reset(self) -> None:
        self.is_aligned = False
        self.kalman.reset(self.number_state, 2, 0.0, self.tuning.prior)
        self.kalman.reset(self.angle_state, 1, 0.0, 0.0)

    def angle(self) -> float:
        """rad about up, from the filter's frame to the world."""
        return self.kalman.nominal[self.angle_state]

    def variance(self) -> float:
        return self.kalman.variance(self.angle_state)

    def is_rough(self) -> bool:
        """Whether the heading's error is large enough for the linear model to take it for the sensors'."""
        return not self.is_aligned or self.variance() > self.tuning.rough_angle * self.tuning.rough_angle

    def is_lost(self) -> bool:
        return self.is_aligned and self.variance() > self.tuning.lost_angle * self.tuning.lost_angle

    def add_noise(self, variance: float) -> None:
        if self.is_aligned:
            self.kalman.add_noise(self.angle_state, 1, variance)

    def to_frame(self, vector: list[float], out: list[float]) -> None:
        """Turn a vector of the world."""
        x, y = vector[0], vector[1]
        if self.is_aligned:
            real, imaginary = math.cos(self.angle()), -math.sin(self.angle())
        else:
            real = self.kalman.nominal[self.number_state]
            imaginary = self.kalman.nominal[self.number_state + 1]
        out[0], out[1], out[2] = real * x - imaginary * y, real * y + imaginary * x, vector[2]

    def to_world(self, vector: list[float], out: list[float]) -> None:
        """The other way, once it is aligned."""
        x, y, cosine, sine = vector[0], vector[1], math.cos(self.angle()), math.sin(self.angle())
        out[0], out[1], out[2] = cosine * x - sine * y, cosine * y + sine * x, vector[2]

    def add_number_times(self, axis: int, factor: float, vector: list[float], out: Jacobian) -> None:
        """The row grows by `factor` times one part of n's error × a horizontal vector of the world."""
        out.add(self.number_state, factor * vector[axis])
        out.add(self.number_state + 1, factor * (vector[0] if axis else -vector[1]))

    def add_attitude_cross(self, axis: int, factor: float, velocity: list[float], out: Jacobian) -> None:
        """The row grows by `factor` times one axis of the attitude's error crossed with a velocity.

        That error is the tilt's about x and y, and once it is aligned, the angle's about z.
        """
        second, third = (axis + 1) % 3, (axis + 2) % 3
        self.add_attitude_error(second, factor * velocity[third], out)
        self.add_attitude_error(third, -factor * velocity[second], out)

    def add_attitude_error(self, axis: int, coefficient: float, out: Jacobian) -> None:
        if axis < 2:
            out.add(states.TILT + axis, coefficient)
        elif self.is_aligned:
            out.add(self.angle_state, coefficient)

    def transition_model(self, out: Transition) -> None:
        """The gyro's errors turn the filter's frame about up."""
        strapdown, number = self.strapdown, self.number_state
        out.clear()
        if self.is_aligned:
            out.begin_change(self.angle_state)
            error_model.add_false_turn(strapdown, 2, 1.0, out)
        else:
            out.begin_change(number)
            error_model.add_false_turn(strapdown, 2, self.kalman.nominal[number + 1], out)
            out.begin_change(number + 1)
            error_model.add_false_turn(strapdown, 2, -self.kalman.nominal[number], out)

    def propagate(self, gyro_psd: float, is_travelling: bool, held_velocity: list[float]) -> None:
        """Follow the main filter's step. Its velocity holds n × `held_velocity`, which must walk with n."""
        kalman, strapdown, tuning = self.kalman, self.strapdown, self.tuning
        self.transition_model(self.transition)
        kalman.propagate(self.transition)
        if self.is_aligned:
            variance = gyro_psd * strapdown.seconds
            kalman.add_noise(self.angle_state, 1, variance)
            if is_travelling:  # The same noise about up has reached the velocity.
                kalman.correlate_noise(self.angle_state, states.VELOCITY, strapdown.velocity[1] * variance)
                kalman.correlate_noise(
                    self.angle_state, states.VELOCITY + 1, -strapdown.velocity[0] * variance
                )
            return
        psd = tuning.walk * tuning.walk
        psd += tuning.bias_error_time * kalman.variance_along(states.GYRO_BIAS, strapdown.up)
        self.add_to_velocity(-1.0, held_velocity)
        kalman.add_bounded_noise(self.number_state, 2, psd * strapdown.seconds, tuning.prior)
        self.add_to_velocity(1.0, held_velocity)

    def add_to_velocity(self, factor: float, vector: list[float]) -> None:
        """The velocity's error gains `factor` times that of n × a vector of the world."""
        self.transition.clear()
        for axis in range(2):
            self.transition.begin_change(states.VELOCITY + axis)
            self.add_number_times(axis, factor, vector, self.transition)
        self.kalman.propagate(self.transition)

    def unit_size_model(self, real: float, imaginary: float, variance: float, out: Measurement) -> None:
        """n's part along this unit number is 1."""
        kalman, number = self.kalman, self.number_state
        out.clear()
        residual = 1.0 - real * kalman.nominal[number] - imaginary * kalman.nominal[number + 1]
        out.begin_residual(residual, variance)
        out.add(number, real)
        out.add(number + 1, imaginary)

    def try_to_align(self) -> None:
        """Noise in the readings shrinks n. On the unit circle the model is exact, so judge it there.

        The direction then follows von Mises's distribution, whose variance is n's over its size.
        """
        kalman, tuning, number, angle = self.kalman, self.tuning, self.number_state, self.angle_state
        real, imaginary = kalman.estimate(number), kalman.estimate(number + 1)
        size = math.sqrt(real * real + imaginary * imaginary)
        variance = max(kalman.variance(number), kalman.variance(number + 1))
        if not 0.0 < variance < tuning.known_angle * tuning.known_angle * min(size, 1.0):
            return
        if size > tuning.largest_size:
            return
        real, imaginary = real / size, imaginary / size
        self.unit_size_model(real, imaginary, tuning.size_variance_share * variance, self.measurement)
        kalman.update(self.measurement)
        self.transition.clear()  # The angle's error is n's, across its direction.
        self.transition.begin_change(angle)
        self.transition.add(number, imaginary)
        self.transition.add(number + 1, -real)
        kalman.propagate(self.transition)
        kalman.add_noise(angle, 1, variance * max(0.0, 1.0 / size - 1.0))
        kalman.nominal[angle] = -math.atan2(imaginary, real) - kalman.error[angle]
        kalman.reset(number, 2, 0.0, 0.0)
        self.is_aligned = True

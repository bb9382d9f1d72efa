"""All that is known of the motion, and the order in which it is found."""

from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.motion.activity import Activity
from imu_attitude.filters.adaptive.motion.alignment import Alignment
from imu_attitude.filters.adaptive.motion.band_split import BandSplit
from imu_attitude.filters.adaptive.motion.headway import Headway
from imu_attitude.filters.adaptive.motion.rest_detector import RestDetector
from imu_attitude.filters.adaptive.motion.stillness import Stillness
from imu_attitude.filters.adaptive.parameters import Parameters


class Motion:
    def __init__(self, parameters: Parameters, inertial: InertialFilter, given_bias: list[float]) -> None:
        self.stillness = Stillness(parameters, given_bias)
        self.gyro, self.accel = self.stillness.gyro, self.stillness.accel
        self.steadiness = self.stillness.steadiness
        self.activity = Activity(parameters)
        self.band_split = BandSplit(parameters, inertial.strapdown, self.activity)
        self.headway = Headway(parameters, inertial.strapdown, self.band_split.velocity_filter)
        self.alignment = Alignment(parameters, inertial)
        self.rest = RestDetector(parameters, inertial.bias, self.stillness)
        self.wheels_turned = False  # In the last interval.

    def reset(self) -> None:
        """The tilt is lost: level afresh."""
        self.alignment.reset()
        self.band_split.reset()
        self.rest.reset()

    def finish_interval(self, seconds: float) -> None:
        self.gyro.finish()
        self.accel.finish()
        self.activity.update(seconds, self.gyro.mean, self.accel.mean)

    def judge(self, seconds: float, at_standstill: bool, is_driving: bool, rest_ratio: float) -> None:
        """For an interval that had a force throughout. The rest is what odometry or a receiver says."""
        self.alignment.update()
        self.band_split.update(self.accel.mean)
        self.headway.update()
        self.alignment.judge_tilt(self.band_split.quick_velocity_square)
        if self.wheels_turned != (rest_ratio < 1.0):  # What they say now does not hold for the time before.
            self.wheels_turned = rest_ratio < 1.0
            self.steadiness.stretch_seconds = 0.0
        self.stillness.update(seconds, at_standstill, is_driving, rest_ratio)
        self.rest.update(at_standstill)

    def gyro_fault_square(self) -> float:
        """rad². A slow lean of the force is the gyro's fault only if nothing else explains it.

        A manoeuvre that shows in the raw force does, and so does a turn of a platform that makes headway.
        And the motion must be such as could upset a gyro.
        """
        activity = self.activity
        unexplained = max(0.0, self.band_split.slow_tilt_square - activity.manoeuvre_lean_square())
        return unexplained * self.headway.slowness() * activity.agility * activity.roughness

    def is_tilt_lost(self) -> bool:
        return self.alignment.is_lost(self.activity.peak_size_error) or self.rest.is_misaligned()

"""All that is known of the motion, and the order in which it is found."""

from imu_attitude.filters.adaptive.core.inertial_filter import InertialFilter
from imu_attitude.filters.adaptive.motion.activity import Activity
from imu_attitude.filters.adaptive.motion.alignment import Alignment
from imu_attitude.filters.adaptive.motion.band_split import BandSplit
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
        self.alignment.judge_tilt(self.band_split.quick_velocity_square)
        if self.wheels_turned != (rest_ratio < 1.0):  # What they say now does not hold for the time before.
            self.wheels_turned = rest_ratio < 1.0
            self.steadiness.stretch_seconds = 0.0
        self.stillness.update(seconds, at_standstill, is_driving, rest_ratio)
        self.rest.update(at_standstill)

    def gyro_fault_square(self) -> float:
        """rad². A slow tilt is the gyro's fault only in motion that could upset a gyro."""
        return self.band_split.slow_tilt_square * self.activity.agility * self.activity.roughness

    def is_tilt_lost(self) -> bool:
        return self.alignment.is_lost() or self.rest.is_misaligned()

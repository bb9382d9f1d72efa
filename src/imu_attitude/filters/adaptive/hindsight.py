"""How the filter's noises differ when it runs for a smoother."""

from imu_attitude._types import Floats
from imu_attitude.filters.adaptive.compass import Compass
from imu_attitude.filters.adaptive.free_motion import FreeMotion
from imu_attitude.filters.adaptive.process_noise import ProcessNoise

# Factors on the live constants, fitted. Live, an error must be mended before its cause is known, and a slow
# disturbance has no far side from which to see that it passed.
FAULT_RATE = 0.25
ALIASED_SHARE = 2.0
BODY_VELOCITY_WALK = 2.0
TIME_PER_SPEED = 2.0
IRON_PRIOR = 0.45


class Hindsight:
    def __init__(self, noise: ProcessNoise, motion: FreeMotion, compass: Compass, faults: Floats) -> None:
        """`faults` is the gyro's least fault variance in each interval, as far as an earlier run knows."""
        self.noise = noise
        self.faults = faults
        self.interval = 0
        self.apply(motion, compass)

    def apply(self, motion: FreeMotion, compass: Compass) -> None:
        self.noise.fault_rate *= FAULT_RATE
        self.noise.aliased_share *= ALIASED_SHARE
        motion.body_walk *= BODY_VELOCITY_WALK
        motion.time_per_speed *= TIME_PER_SPEED
        compass.iron_prior *= IRON_PRIOR

    def begin_interval(self) -> None:
        if self.interval < self.faults.shape[0]:
            self.noise.fault_variance = max(self.noise.fault_variance, self.faults[self.interval])
        self.interval += 1

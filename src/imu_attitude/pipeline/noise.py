"""Compares the gyro's and the accelerometer's noise with what a sound IMU has, once a second."""

from imu_attitude.pipeline.history import History

LOOK_EVERY = 1.0  # s
FEWEST_SURVEYS = 3
# Densities of the white noise that the samples' roughness amounts to, in rad/√s and m/s/√s. Each is about
# twice the most that a multirotor or a vibrating phone keeps up.
GYRO_DENSITY = 0.05
ACCEL_DENSITY = 1.5
SUSTAINED = 4.0  # s. A crash is over sooner.
# By their data sheets, MEMS gyros have 0.02 to 0.14 rad/s of noise for each m/s² of their accelerometers'.
# In deg/s that is over 1, and over this much in a sample.
DEGREES_RATIO = 1.0
DEGREES_NOISE = 0.025
REAL_NOISE = 1e-4  # rad/s or m/s². Less is a simulator's.


class NoiseWatch:
    def __init__(self, gyro: History, accel: History) -> None:
        self.gyro = gyro
        self.accel = accel
        self.samples = 0  # At the last look, and the seconds then.
        self.looked_at = 0.0
        self.looks = 0
        self.looks_like_degrees = 0  # Those in which the gyro was too noisy for its accelerometer.
        self.spell = 0.0  # Seconds of the present vibration,
        self.vibration_seconds = 0.0  # of all that lasted,
        self.vibration = (0.0, 0.0)  # and the last one's standard deviations, of the gyro first.

    def look(self, samples: int, seconds: float) -> float:
        """Take the pipeline's totals, and give the seconds at which to look again."""
        passed = seconds - self.looked_at
        period = passed / (samples - self.samples)
        self.samples, self.looked_at = samples, seconds
        if self.gyro.surveys >= FEWEST_SURVEYS and not (self.gyro.is_stuck or self.accel.is_stuck):
            accel = self.accel.noise()
            self.looks += 1
            if accel > REAL_NOISE and self.gyro.least_noise() > max(DEGREES_NOISE, DEGREES_RATIO * accel):
                self.looks_like_degrees += 1
            gyro, accel = self.gyro.lasting_noise(), self.accel.lasting_noise()
            worst = max(gyro / GYRO_DENSITY, accel / ACCEL_DENSITY)
            if 3.0 * period * worst * worst > 1.0:
                self.vibrate(passed, gyro, accel)
            else:
                self.spell = 0.0
        return seconds + LOOK_EVERY

    def vibrate(self, seconds: float, gyro: float, accel: float) -> None:
        self.spell += seconds
        if self.spell >= SUSTAINED:
            self.vibration_seconds += seconds if self.spell - seconds >= SUSTAINED else self.spell
            self.vibration = gyro, accel

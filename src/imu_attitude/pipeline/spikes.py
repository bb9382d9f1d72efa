"""Keeps lone impossible samples, such as one with a flipped bit, from the filter.

Only the next sample tells a spike from a sudden motion. So a suspect waits for it, and is then passed on as
it came or as the mean of its neighbours. The one output in between is predicted from the rate before.
"""

from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.pipeline.history import History

# Steps in one sample. The top bit of a 16-bit reading is worth at least 2.2 rad/s, or 19.6 m/s².
RATE_STEP = 1.8  # rad/s,
JOLT = 100.0  # and rad/s² for a slow sensor, within whose period a real turn may begin and end.
FORCE_STEP = 15.0  # m/s²
# A knock shakes both sensors by more than these. Then only a step that no knock gives is suspect.
KNOCK_RATE = 0.05
KNOCK_FORCE = 2.0
ABSURD_RATE_STEP = 15.0
USUAL_STEPS = 16  # A suspect is this many times the largest of so many steps before it.
UNUSUAL = 5.0
RETURNED = 0.05  # Of a spike's step: what may be left of it in the next sample, beyond the usual steps.


class SpikeGuard:
    """If `suspects` says so, the sample waits here. After the next, `settle` it and pass it on first."""

    def __init__(self, gyroscope: Gyroscope, accelerometer: Accelerometer) -> None:
        self.gyroscope = gyroscope
        self.accelerometer = accelerometer
        self.is_waiting = False
        self.gyro_is_suspect = self.accel_is_suspect = False
        self.gyro_count = self.accel_count = 0  # Of the histories, with the suspect.
        self.dt = 0.0
        self.gyro = [0.0, 0.0, 0.0]
        self.accel = [0.0, 0.0, 0.0]
        self.usable = False
        self.count = 0

    def suspects(self, dt: float) -> bool:
        rate_step = self.gyroscope.history.jump * self.gyroscope.history.gain
        force_step = self.accelerometer.history.jump * self.accelerometer.history.gain
        if rate_step < RATE_STEP and force_step < FORCE_STEP:
            return False
        return self.examine(dt, force_step if self.accelerometer.usable else 0.0)

    def examine(self, dt: float, force_step: float) -> bool:
        gyro, accel = self.gyroscope.history, self.accelerometer.history
        is_knock = stands_out(gyro, KNOCK_RATE) and force_step > 0.0 and stands_out(accel, KNOCK_FORCE)
        may_be_real = is_knock or gyro.was_constant(USUAL_STEPS)  # A simulator's rate does step.
        self.gyro_is_suspect = stands_out(
            gyro, ABSURD_RATE_STEP if may_be_real else max(RATE_STEP, JOLT * dt)
        )
        self.accel_is_suspect = force_step > 0.0 and stands_out(accel, FORCE_STEP)
        if not self.gyro_is_suspect:
            self.accel_is_suspect = self.accel_is_suspect and not is_knock and is_on_one_axis(accel)
        self.is_waiting = self.gyro_is_suspect or self.accel_is_suspect
        if self.is_waiting:
            self.dt, self.usable = dt, self.accelerometer.usable
            self.gyro_count, self.accel_count = gyro.count, accel.count
            for i in range(3):
                self.gyro[i], self.accel[i] = self.gyroscope.value[i], self.accelerometer.value[i]
            if self.gyro_is_suspect:
                gyro.calibrated(1, self.gyroscope.value)
        return self.is_waiting

    def settle(self) -> bool:
        """Whether the sample that waits was a spike. If so it is mended."""
        gyro, accel = self.gyroscope.history, self.accelerometer.history
        self.is_waiting = False
        gyro_spiked = self.gyro_is_suspect and mend(gyro, self.gyro_count, self.gyro)
        accel_spiked = self.accel_is_suspect and mend(accel, self.accel_count, self.accel)
        self.count += gyro_spiked or accel_spiked
        return gyro_spiked or accel_spiked


def usual_step(history: History, newest: int) -> float:
    usual = 0.0
    for back in range(newest, newest + USUAL_STEPS):
        usual = max(usual, history.largest_step(back))
    return usual


def stands_out(history: History, least: float) -> bool:
    """Whether the newest step is over `least`, in SI units, and far over those before."""
    is_large = history.is_older_than(USUAL_STEPS) and history.jump * history.gain > least
    return is_large and history.jump > UNUSUAL * usual_step(history, 1)


def is_on_one_axis(history: History) -> bool:
    others = abs(history.step(0, 0)) + abs(history.step(0, 1)) + abs(history.step(0, 2)) - history.jump
    return others < RETURNED * history.jump + 2.0 * usual_step(history, 1)


def mend(history: History, count: int, out: list[float]) -> bool:
    """If the newest reading is back where the one before the suspect was, put their mean in `out`."""
    if history.count != count + 1:
        return False
    allowed = RETURNED * history.largest_step(1) + 2.0 * usual_step(history, 2)
    for i in range(3):
        if abs(history.at(0, i) - history.at(2, i)) > allowed:
            return False
    history.smooth_over(1)
    history.calibrated(1, out)
    return True

"""Raw samples in, estimates out: the clock, the checks, the estimator and the world frame, in order."""

import math
from collections.abc import Sequence

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.choice import make_estimator
from imu_attitude.pipeline import batch
from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.clock import SampleClock
from imu_attitude.pipeline.diagnosis import Diagnosis
from imu_attitude.pipeline.health import Health
from imu_attitude.pipeline.magnetometer import Magnetometer
from imu_attitude.pipeline.output import Output
from imu_attitude.pipeline.reading_queue import ReadingQueue
from imu_attitude.pipeline.settings import Settings
from imu_attitude.pipeline.turn_log import TurnLog

# Copies that compile to C integers.
AT_REST, FIELD_DISTURBED = batch.AT_REST, batch.FIELD_DISTURBED
FAULT, RESTARTED = batch.FAULT, batch.RESTARTED
NO_VALUE = float('nan')
DEGREE = 0.017453292519943295  # rad
FASTEST_TURN = 350.0  # rad/s, 20000 deg/s: past the range of any gyro.
FASTEST_DRIVE = 200.0  # m/s
# s. A run of rejected rates is a hole in the data past the first, and too long to bridge past the second.
UNSEEN_AFTER = 0.05
LONGEST_BRIDGE = 1.0
# s. Blocks in which noise averages out and a brisk turn stays small. The field is slower and noisier.
GRAVITY_BLOCK = 0.1
FIELD_BLOCK = 0.25


class Pipeline:
    """Give it readings with `add_field` and `add_speed`, `step` it with each IMU sample, read `output`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.clock = SampleClock(settings)
        self.accelerometer = Accelerometer(settings)
        self.magnetometer = Magnetometer(settings)
        self.fields = ReadingQueue()
        self.speeds = ReadingQueue()
        self.gravity_log = TurnLog(GRAVITY_BLOCK)
        self.field_log = TurnLog(FIELD_BLOCK)
        self.diagnosis = Diagnosis()
        self.gyro_scale = DEGREE if settings.gyro_unit == 'deg/s' else 1.0
        self.use_mag = settings.use_mag
        self.stateless = settings.stateless
        self.with_motion = True
        self.gyro = [0.0, 0.0, 0.0]
        self.raw_accel = [0.0, 0.0, 0.0]
        self.angle = [0.0, 0.0, 0.0]  # The gyro's running integral, for the logs.
        self.seconds = 0.0  # The sum of all time steps, and what it was at the last field and speed.
        self.field_seconds = 0.0
        self.speed_seconds = -1.0
        self.skipped = 0.0  # Seconds of samples whose rate was rejected, not yet integrated.
        self.samples = 0
        self.rejected_count = 0
        self.gyro_rejected_count = 0
        self.clipped_count = 0
        self.mounting = tuple(quaternion.from_roll_pitch_yaw(settings.mounting_rpy).tolist())
        self.position: tuple[float, ...] = (0.0, 0.0, 0.0)
        self.begin()
        self.parked = (self.estimator, self.output)

    @property
    def accel_scale(self) -> float:
        return self.accelerometer.scale

    def configure(self, settings: Settings) -> None:
        """Take new values of the settings that may change at run time."""
        if self.magnetometer.count and _calibration(settings) != _calibration(self.settings):
            self.field_log = TurnLog(FIELD_BLOCK)
        self.settings = settings
        self.use_mag = settings.use_mag
        for part in (self.clock, self.magnetometer, self.estimator, self.output):
            part.configure(settings)

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        """Take the IMU's pose in the vehicle's frame. The setting `mounting_rpy` outranks the rotation."""
        if not any(self.settings.mounting_rpy):
            self.mounting = tuple(quaternion.normalize(rotation).tolist())
        self.position = tuple(position)
        self.estimator.mount(self.mounting, self.position)
        self.output.mount(self.mounting)

    def reset(self) -> None:
        """Forget the orientation and all that was learnt: the next sample starts afresh."""
        last = self.output.orientation
        self.begin()
        self.output.orientation = last  # So that the stream keeps its sign.

    def zero_heading(self) -> None:
        self.output.zero_heading()

    def health(self) -> Health:
        return self.diagnosis.health(self)

    def up(self) -> Floats:
        """The estimated zenith, in the sensor's frame."""
        return quaternion.rotate_frame(self.estimator.orientation, (0.0, 0.0, 1.0))

    def raw_orientation(self) -> tuple[float, ...] | None:
        """The orientation that the newest acceleration and field give alone, if they give one."""
        up = np.array(self.output.specific_force)
        east = np.cross(self.output.field, up)
        if not (self.use_mag and np.linalg.norm(east) > 0):
            return None
        rows = np.array([east, np.cross(up, east), up])
        enu = quaternion.from_matrix(rows / np.linalg.norm(rows, axis=1, keepdims=True))
        return tuple(quaternion.multiply(self.output.axes, enu).tolist())

    def add_field(self, stamp: int, x: float, y: float, z: float) -> None:
        if self.use_mag and not (math.isnan(x) and math.isnan(y) and math.isnan(z)):
            self.fields.put(stamp, x, y, z)

    def add_speed(self, stamp: int, speed: float) -> None:
        if abs(speed) <= FASTEST_DRIVE:
            self.speeds.put(stamp, speed, 0.0, 0.0)

    def step(
        self, stamp: int, arrival: int, gx: float, gy: float, gz: float, ax: float, ay: float, az: float
    ) -> None:
        """Take one sample in the input's units. Times are ns; an unknown arrival time is 0."""
        self.samples += 1
        self.follow_clock(stamp, arrival)
        has_gyro = self.take_gyro(gx, gy, gz)
        has_accel = self.take_accel(ax, ay, az)
        if has_gyro or self.stateless:
            self.update_estimator(stamp)
        else:
            self.skipped += self.clock.dt
        if not (has_gyro and has_accel):
            self.rejected_count += 1
        self.update_output(has_gyro and has_accel)

    def run(self, samples: batch.Batch, motion: bool = True) -> batch.Outputs:
        """`step` through a batch. Without `motion`, only orientation, covariance, bias and flags are kept."""
        size = len(samples.stamps)
        outputs = batch.Outputs.empty(size, size if motion else 0)
        checked = samples.checked()
        self.with_motion = motion
        self.run_arrays(checked, outputs)
        self.with_motion = True
        return outputs

    def run_arrays(self, samples: batch.Batch, outputs: batch.Outputs) -> None:
        stamps, gyro, accel = samples.stamps, samples.gyro, samples.accel
        has_arrivals = samples.arrivals is not None
        arrivals = samples.stamps if samples.arrivals is None else samples.arrivals
        fields = samples.field or batch.Readings.none(3)
        speeds = samples.speed or batch.Readings.none(1)
        field_before, field_stamps, field = fields.before, fields.stamps, fields.values
        speed_before, speed_stamps, speed = speeds.before, speeds.stamps, speeds.values
        orientation, bias, flags = outputs.orientation, outputs.gyro_bias, outputs.flags
        covariance = outputs.covariance.reshape(-1, 9)
        dt, rate = outputs.dt, outputs.angular_velocity
        linear, force = outputs.linear_acceleration, outputs.specific_force
        f = 0
        s = 0
        for n in range(stamps.shape[0] + 1):
            while f < field_before.shape[0] and field_before[f] <= n:
                self.add_field(field_stamps[f], field[f, 0], field[f, 1], field[f, 2])
                f += 1
            while s < speed_before.shape[0] and speed_before[s] <= n:
                self.add_speed(speed_stamps[s], speed[s, 0])
                s += 1
            if n == stamps.shape[0]:
                break
            arrival = arrivals[n] if has_arrivals else 0
            self.step(
                stamps[n], arrival, gyro[n, 0], gyro[n, 1], gyro[n, 2], accel[n, 0], accel[n, 1], accel[n, 2]
            )
            flags[n] = self.output.flags
            for i in range(4):
                orientation[n, i] = self.output.orientation[i]
            for i in range(9):
                covariance[n, i] = self.output.covariance[i]
            for i in range(3):
                bias[n, i] = self.output.gyro_bias[i]
            if self.with_motion:
                dt[n] = self.clock.dt
                for i in range(3):
                    rate[n, i] = self.output.angular_velocity[i]
                    linear[n, i] = self.output.linear_acceleration[i]
                    force[n, i] = self.output.specific_force[i]

    def begin(self) -> None:
        self.estimator = make_estimator(self.settings)
        self.output = Output(self.settings)
        self.estimator.mount(self.mounting, self.position)
        self.output.mount(self.mounting)
        self.skipped = 0.0

    def follow_clock(self, stamp: int, arrival: int) -> None:
        self.clock.advance(stamp, arrival)
        self.seconds += self.clock.dt
        if self.clock.restarted:
            self.parked = (self.estimator, self.output)
            self.begin()
            self.fields.forget_future(stamp, self.clock.last_restart)
            self.speeds.forget_future(stamp, self.clock.last_restart)
        elif self.clock.resumed:
            self.estimator, self.output = self.parked
            self.configure(self.settings)
            self.mount(self.mounting, self.position)
        if self.clock.unseen > 0.0:
            self.estimator.interrupt(self.clock.unseen)
        if self.clock.restarted or self.clock.unseen > 0.0:
            self.interrupt_logs()

    def interrupt_logs(self) -> None:
        self.gravity_log.interrupt()
        self.field_log.interrupt()

    def take_gyro(self, x: float, y: float, z: float) -> bool:
        self.gyro[0] = x * self.gyro_scale
        self.gyro[1] = y * self.gyro_scale
        self.gyro[2] = z * self.gyro_scale
        if algebra.within(self.gyro, FASTEST_TURN):
            return True
        self.gyro_rejected_count += 1
        for i in range(3):
            self.gyro[i] = NO_VALUE
        return False

    def take_accel(self, x: float, y: float, z: float) -> bool:
        self.raw_accel[0] = x
        self.raw_accel[1] = y
        self.raw_accel[2] = z
        accepted = self.accelerometer.take(self.raw_accel, self.clock.dt, self.gyro)
        if self.accelerometer.unit_changed and self.estimator.levelled:
            self.reset()  # All that it was fed so far was ten times too large or too small.
        return accepted

    def update_estimator(self, stamp: int) -> None:
        dt = self.clock.dt + self.bridge_rejected()
        self.estimator.step(dt, self.gyro, self.accelerometer.value, self.accelerometer.usable)
        if self.estimator.clipped:
            self.clipped_count += 1
        if not self.stateless:
            for i in range(3):
                self.angle[i] += self.gyro[i] * dt
        if self.accelerometer.usable:
            self.gravity_log.add(self.seconds, self.angle, self.accelerometer.value)
        if self.fields.take(stamp, self.clock.stampless) and self.magnetometer.take(self.fields.value):
            self.observe_field()
        if self.speeds.take(stamp, self.clock.stampless):
            self.speed_seconds = self.seconds
            self.estimator.observe_speed(self.speeds.value[0])

    def bridge_rejected(self) -> float:
        """The seconds of rejected samples that this one's rate is to cover too."""
        skipped = self.skipped
        self.skipped = 0.0
        if skipped > UNSEEN_AFTER:
            self.estimator.interrupt(skipped)
            self.interrupt_logs()
        return skipped if skipped <= LONGEST_BRIDGE else 0.0

    def observe_field(self) -> None:
        if not self.stateless:
            self.magnetometer.bring_up_to_date(self.fields.age, self.gyro)
        self.estimator.observe_field(self.magnetometer.value)
        self.field_log.add(self.seconds, self.angle, self.magnetometer.value)
        self.field_seconds = self.seconds
        algebra.copy(self.magnetometer.value, self.output.field, 3)

    def update_output(self, accepted: bool) -> None:
        tilt_valid = self.estimator.levelled and not self.accelerometer.weightless
        self.output.follow_heading(self.estimator, self.clock.dt)
        if self.with_motion:
            self.output.set_motion(self.estimator, self.gyro, self.accelerometer.value)
        self.output.set_state(self.estimator, self.gyro)
        self.output.set_covariance(self.estimator, tilt_valid and self.skipped <= LONGEST_BRIDGE)
        self.output.restarted = self.clock.restarted
        self.output.flags = (
            (AT_REST if self.estimator.at_rest else 0)
            | (FIELD_DISTURBED if self.estimator.field_disturbed else 0)
            | (FAULT if self.clock.faulty or self.estimator.clipped or not accepted else 0)
            | (RESTARTED if self.clock.restarted else 0)
        )


def _calibration(settings: Settings) -> tuple[float, ...]:
    return (settings.mag_bias_x, settings.mag_bias_y, settings.mag_bias_z, *settings.mag_soft_iron)

"""Raw samples in, estimates out: the clock, the checks, the estimator and the world frame, in order."""

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.aids import ACCEL, HEADING, MAG, SPEED, STREAMS, VELOCITY, Aid
from imu_attitude.filters.choice import make_estimator
from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline import batch
from imu_attitude.pipeline.accel_stream import AccelStream
from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.aid_input import AidInput
from imu_attitude.pipeline.clock import SampleClock
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.pipeline.magnetometer import Magnetometer
from imu_attitude.pipeline.noise import NoiseWatch
from imu_attitude.pipeline.odometer import Odometer
from imu_attitude.pipeline.output import Output
from imu_attitude.pipeline.references import HeadingInput, VelocityInput
from imu_attitude.pipeline.spikes import SpikeGuard
from imu_attitude.pipeline.turn_log import TurnLog
from imu_attitude.settings import DECLARATIONS, Settings

INPUT_OF: dict[Aid, type[AidInput]] = {
    ACCEL: AccelStream,
    MAG: Magnetometer,
    SPEED: Odometer,
    HEADING: HeadingInput,
    VELOCITY: VelocityInput,
}

# Copies that compile to C integers.
AT_REST, FIELD_DISTURBED = batch.AT_REST, batch.FIELD_DISTURBED
FAULT, RESTARTED = batch.FAULT, batch.RESTARTED
# s. A run of rejected rates is a hole in the data past the first, and too long to bridge past the second.
UNSEEN_AFTER = 0.05
LONGEST_BRIDGE = 1.0
# Live settings whose change outdates what the filter has learnt: all of it, or that of the magnetic field.
IMU_CALIBRATION = {'gyro_matrix', 'accel_bias', 'accel_matrix', 'constant_dt'}
COMPASS = {'use_mag', 'mag_bias_x', 'mag_bias_y', 'mag_bias_z', 'mag_soft_iron'}
GRAVITY_BLOCK = 0.1  # s, in which the noise averages out and a brisk turn stays small.


class Pipeline:
    """`add` the aids' readings, `step` it with each IMU sample, and read `output`."""

    def __init__(self, settings: Settings, make: Callable[[Settings], Estimator] = make_estimator) -> None:
        self.make = make
        self.settings = settings
        self.with_motion = self.with_output = True
        self.mounting = tuple(quaternion.from_roll_pitch_yaw(settings.mounting_rpy).tolist())
        self.position: tuple[float, ...] = (0.0, 0.0, 0.0)
        self.antenna: tuple[float, ...] | None = None
        self.assemble()

    def assemble(self) -> None:
        """Make all that learns from the samples, or counts them."""
        settings = self.settings
        self.clock = SampleClock(settings)
        self.gyroscope = Gyroscope(settings)
        self.accelerometer = Accelerometer(settings)
        self.spikes = SpikeGuard(self.gyroscope, self.accelerometer)
        self.noise = NoiseWatch(self.gyroscope.history, self.accelerometer.history)
        self.next_look = 0.0
        self.aids = {aid: INPUT_OF[aid](aid, settings) for aid in STREAMS}
        self.accel_stream = cast(AccelStream, self.aids[ACCEL])
        self.has_accel_topic = bool(settings.accel_topic)
        self.may_be_split = self.is_split = self.has_accel_topic  # Whether the acceleration comes apart.
        self.heard: set[AidInput] = set()  # Those that have had a reading: the others cost nothing.
        self.first_heard: AidInput | None = None  # The same as a chain, which is quicker to walk.
        self.gravity_log = TurnLog(GRAVITY_BLOCK)
        self.stateless = settings.stateless
        self.raw_accel = [0.0, 0.0, 0.0]
        self.seconds = 0.0  # The sum of all time steps.
        self.skipped = 0.0  # Seconds of samples whose rate was rejected, not yet integrated.
        self.is_sound = True  # Whether the last sample was used as it came.
        self.samples = 0
        self.rejected_count = 0
        self.clipped_count = 0
        self.begin(0)
        self.parked = (self.estimator, self.output)  # Those from before the last jump back in time.

    @property
    def magnetometer(self) -> Magnetometer:
        return cast(Magnetometer, self.aids[MAG])

    def configure(self, settings: Settings) -> None:
        """Take new values of the settings that may change at run time."""
        before, self.settings = self.settings, settings
        for part in (self.clock, self.estimator, self.output, self.gyroscope, self.accelerometer):
            part.configure(settings)
        for source in self.aids.values():
            source.configure(settings)
        changed = {name for name in DECLARATIONS if getattr(settings, name) != getattr(before, name)}
        if changed & IMU_CALIBRATION:
            self.recalibrate(before)
        if changed & COMPASS:
            self.estimator.forget_field()
        if changed & (IMU_CALIBRATION | COMPASS):
            self.magnetometer.forget_turns()
            self.parked = (self.estimator, self.output)

    def recalibrate(self, before: Settings) -> None:
        """Forget what the samples have taught under the settings `before`."""
        self.accelerometer.forget_size()
        self.gravity_log = TurnLog(GRAVITY_BLOCK)
        self.noise.looks = self.noise.looks_like_degrees = 0
        now, period = self.settings, self.clock.cadence.period
        old_matrix, new_matrix = np.reshape([before.gyro_matrix, now.gyro_matrix], (2, 3, 3))
        gyro_change = new_matrix @ np.linalg.inv(old_matrix)
        old_step = before.constant_dt or period
        self.estimator.recalibrate(gyro_change, (now.constant_dt or period) / old_step if old_step else 1.0)

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        """Take the IMU's pose in the vehicle's frame. The setting `mounting_rpy` outranks the rotation."""
        if not any(self.settings.mounting_rpy):
            self.mounting = tuple(quaternion.normalize(rotation).tolist())
        self.position = tuple(position)
        self.estimator.mount(self.mounting, self.position)
        self.output.mount(self.mounting)
        self.place_antenna(self.antenna)

    def place_antenna(self, position: Sequence[float] | None) -> None:
        """Take the point in the vehicle's frame whose velocity is given. None: the IMU's own."""
        self.antenna = None if position is None else tuple(position)
        arm = np.subtract(self.antenna or self.position, self.position)
        self.estimator.place_aids(self.mounting, arm.tolist())

    def reset(self) -> None:
        """Be as a new pipeline with the same settings and mounting."""
        last = self.output.orientation
        self.assemble()
        self.output.orientation = last  # So that the stream keeps its sign.

    def zero_heading(self) -> None:
        self.output.zero_heading()

    def up(self) -> Floats:
        """The estimated zenith, in the sensor's frame."""
        return quaternion.rotate_frame(self.estimator.orientation, (0.0, 0.0, 1.0))

    def raw_orientation(self) -> tuple[float, ...] | None:
        """The orientation that the newest acceleration and field give alone, if they give one."""
        up = np.array(self.output.specific_force)
        east = np.cross(self.magnetometer.value, up)
        if not (self.settings.use_mag and np.linalg.norm(east) > 0):
            return None
        rows = np.array([east, np.cross(up, east), up])
        enu = quaternion.from_matrix(rows / np.linalg.norm(rows, axis=1, keepdims=True))
        return tuple(quaternion.multiply(self.output.axes, enu).tolist())

    def add(self, aid: Aid, stamp: int, reading: Sequence[float]) -> None:
        """Take an aid's reading, to be used when its stamp falls due."""
        self.hear(aid).add(stamp, reading)

    def hear(self, aid: Aid) -> AidInput:
        source = self.aids[aid]
        if source not in self.heard:
            if aid is ACCEL:
                self.may_be_split = True
                if not self.accelerometer.history.count:  # The samples so far were only early.
                    self.accelerometer.rejected_count = 0
                    self.rejected_count = self.gyroscope.rejected_count
            self.heard.add(source)
            self.first_heard = None
            for each in reversed(self.aids.values()):
                if each in self.heard:
                    each.next_heard, self.first_heard = self.first_heard, each
        return source

    def step(
        self, stamp: int, arrival: int, gx: float, gy: float, gz: float, ax: float, ay: float, az: float
    ) -> None:
        """Take one sample in the input's units. Times are ns; an unknown arrival time is 0."""
        self.samples += 1
        self.follow_clock(stamp, arrival)
        has_gyro = self.gyroscope.take(gx, gy, gz, self.clock.dt)
        if self.may_be_split:
            self.is_split = self.has_accel_topic or not abs(ax) + abs(ay) + abs(az) > 0.0
        has_accel = self.take_split_accel(stamp) if self.is_split else self.take_accel(ax, ay, az)
        self.is_sound = has_gyro and has_accel
        if not self.is_sound:
            self.count_rejected()
        if has_gyro or self.stateless:
            self.update_estimator(stamp)
        else:
            self.skipped += self.clock.dt
        if self.with_output:
            self.update_output()
        if self.seconds > self.next_look:
            self.next_look = self.noise.look(self.samples, self.seconds)

    def run(self, samples: batch.Batch, motion: bool = True) -> batch.Outputs:
        """`step` through a batch. Without `motion`, only orientation, covariance, bias and flags are kept."""
        size = len(samples.stamps) if self.with_output else 0
        outputs = batch.Outputs.empty(size, size if motion else 0)
        checked = samples.checked()
        for aid, readings in checked.aids.items():
            self.hear(aid).load(readings)
        self.with_motion = motion
        self.run_arrays(checked, outputs)
        self.with_motion = True
        return outputs

    def consume(self, samples: batch.Batch) -> None:
        """`run`, for what the estimator keeps alone."""
        self.with_output = False
        self.run(samples, motion=False)
        self.with_output = True

    def run_arrays(self, samples: batch.Batch, outputs: batch.Outputs) -> None:
        stamps, gyro, accel = samples.stamps, samples.gyro, samples.accel
        has_arrivals = samples.arrivals is not None
        arrivals = samples.stamps if samples.arrivals is None else samples.arrivals
        orientation, bias, flags = outputs.orientation, outputs.gyro_bias, outputs.flags
        covariance = outputs.covariance.reshape(-1, 9)
        dt, rate = outputs.dt, outputs.angular_velocity
        linear, force = outputs.linear_acceleration, outputs.specific_force
        for n in range(stamps.shape[0] + 1):
            source = self.first_heard
            while source is not None:
                source.feed(n)
                source = source.next_heard
            if n == stamps.shape[0]:
                break
            arrival = arrivals[n] if has_arrivals else 0
            self.step(
                stamps[n], arrival, gyro[n, 0], gyro[n, 1], gyro[n, 2], accel[n, 0], accel[n, 1], accel[n, 2]
            )
            if not self.with_output:
                continue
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

    def begin(self, rebuild_count: int) -> None:
        """Start a new estimator and a new output. The count is that of those before it."""
        self.estimator = self.make(self.settings)
        self.estimator.rebuild_count = rebuild_count
        self.output = Output(self.settings)
        self.estimator.mount(self.mounting, self.position)
        self.output.mount(self.mounting)
        self.place_antenna(self.antenna)
        self.skipped = 0.0
        self.spikes.is_waiting = False

    def follow_clock(self, stamp: int, arrival: int) -> None:
        self.clock.advance(stamp, arrival)
        self.seconds += self.clock.dt
        if self.clock.restarted:
            self.parked = (self.estimator, self.output)
            self.begin(self.estimator.rebuild_count)
            for source in self.heard:
                source.forget_future(stamp, self.clock.last_restart)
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
        for source in self.heard:
            source.interrupt()

    def take_split_accel(self, stamp: int) -> bool:
        stream = self.accel_stream
        stream.merge(stamp, self.clock.stampless, self.seconds)
        if stream.is_missing:  # That is one fault, of the stream, and not one for each gyro sample.
            self.accelerometer.go_without()
            return True
        return self.take_accel(stream.value[0], stream.value[1], stream.value[2])

    def take_accel(self, x: float, y: float, z: float) -> bool:
        self.raw_accel[0] = x
        self.raw_accel[1] = y
        self.raw_accel[2] = z
        accepted = self.accelerometer.take(self.raw_accel, self.clock.dt, self.gyroscope.value)
        if self.accelerometer.unit_changed and self.estimator.levelled:
            # All that it was fed so far was ten times too large or too small.
            last = self.output.orientation
            self.begin(self.estimator.rebuild_count)
            self.output.orientation = last
        return accepted

    def count_rejected(self) -> None:
        self.rejected_count += 1
        gyro, accel = self.gyroscope.history, self.accelerometer.history
        if self.accelerometer.is_stuck and gyro.repeats == accel.repeats > 0:
            gyro.stick()  # It froze at the very same sample, though it may be too coarse to show that.

    def integrate(self, dt: float, gyro: list[float], accel: list[float], usable: bool) -> None:
        self.estimator.step(dt, gyro, accel, usable)
        if not self.stateless:
            self.gyroscope.angle[0] += gyro[0] * dt  # Not a loop, as in `TurnLog.add`.
            self.gyroscope.angle[1] += gyro[1] * dt
            self.gyroscope.angle[2] += gyro[2] * dt
        if usable:
            self.gravity_log.add(self.seconds, self.gyroscope.angle, accel)

    def update_estimator(self, stamp: int) -> None:
        dt = self.clock.dt + self.bridge_rejected()
        if self.spikes.is_waiting:
            self.is_sound = not self.spikes.settle() and self.is_sound
            self.integrate(self.spikes.dt, self.spikes.gyro, self.spikes.accel, self.spikes.usable)
        elif not self.stateless and self.spikes.suspects(dt):
            return
        self.estimator.clipped_gyro_axis = self.gyroscope.clipped_axis
        self.estimator.clipped_accel_axis = self.accelerometer.clipped_axis
        if self.gyroscope.clipped_axis >= 0 or self.accelerometer.clipped_axis >= 0:
            self.clipped_count += 1
            self.is_sound = False
        self.integrate(dt, self.gyroscope.value, self.accelerometer.value, self.accelerometer.usable)
        source = self.first_heard
        while source is not None:
            if source.size and source is not self.accel_stream:
                source.use(stamp, self.clock.stampless, self.estimator, self.gyroscope, self.seconds)
            source = source.next_heard

    def bridge_rejected(self) -> float:
        """The seconds of rejected samples that this one's rate is to cover too."""
        skipped = self.skipped
        self.skipped = 0.0
        if skipped > UNSEEN_AFTER:
            self.estimator.interrupt(skipped)
            self.interrupt_logs()
        return skipped if skipped <= LONGEST_BRIDGE else 0.0

    def update_output(self) -> None:
        has_gravity = not (self.accelerometer.weightless or self.accelerometer.overweight)
        has_rate = self.skipped <= LONGEST_BRIDGE and (self.stateless or not self.gyroscope.history.is_stuck)
        waiting = self.spikes.dt if self.spikes.is_waiting else 0.0
        if self.with_motion:
            self.output.set_motion(self.estimator, self.gyroscope.value, self.accelerometer.value)
        is_valid = self.estimator.levelled and has_gravity and has_rate
        self.output.update(self.estimator, self.clock.dt, self.gyroscope.value, waiting, is_valid)
        self.output.flags = (
            (AT_REST if self.estimator.at_rest else 0)
            | (FIELD_DISTURBED if self.estimator.field_disturbed else 0)
            | (FAULT if self.clock.faulty or not self.is_sound else 0)
            | (RESTARTED if self.clock.restarted else 0)
        )

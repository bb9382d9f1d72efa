"""From an Imu message's bytes, through the pipeline, to the output's bytes. Imports nothing from ROS.

The output is the input with some numbers replaced, so both live in one buffer. Compiled, a sample's numbers
never become Python objects, which is what brings the node's cost near that of a bare relay.
"""

import math
from collections.abc import Sequence

from imu_attitude import aids, cdr, message_types
from imu_attitude.filters import algebra
from imu_attitude.pipeline import covariances
from imu_attitude.pipeline.accelerometer import Accelerometer
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.pipeline.pipeline import Pipeline

# Positions among the message's numbers. Each vector is followed by its covariance.
ORIENTATION = 0
GYRO = 13
ACCEL = 25
NUMBERS = 37
NOT_REPORTED = message_types.NOT_REPORTED
NO_VALUE = float('nan')


class ImuRelay:
    """`read` a message. If it is a sample, `step` the pipeline with it, then `write` the output."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline = pipeline
        self.reader = cdr.imu_reader()
        self.sec = self.nanosec = self.stamp = 0
        self.stateless = pipeline.settings.stateless
        self.is_whole = False  # Whether the last message with a rate had an acceleration too.
        self.heard_gyro = self.heard_accel = False  # Whether a sample has had one that is not all zeros.
        self.accel_covariance = covariances.AccelCovariance()
        # For each sensor: the last covariance that was converted, its result, and its unit's scale then.
        self.given = algebra.zeros(2, 9)
        self.converted = algebra.zeros(2, 9)
        self.converted_scale = [NO_VALUE, NO_VALUE]
        self.converted_with = pipeline.settings
        self.lay_out('')

    def read(self, data: bytes) -> bool:
        """Sets `frame_id` and the stamp, in parts and in ns; or raises MalformedError.

        False for an acceleration alone. That is no sample: it goes to the pipeline, and `frame_id` stays.
        """
        is_like_last = (
            len(data) == self.size
            and data.startswith(self.encapsulation)
            and data.startswith(self.frame, self.frame_offset)
        )
        self.message[:] = data if is_like_last else self.rewrite(data)
        self.sec = self.signed_stamp[0]
        self.nanosec = self.unsigned_stamp[1]
        self.stamp = self.sec * 1_000_000_000 + self.nanosec
        if self.is_accel_alone(self.numbers[GYRO + 3], self.numbers[ACCEL + 3]):
            numbers = [self.numbers[ACCEL + i] for i in range(12)]
            self.add(aids.ACCEL, self.stamp, numbers[:3], numbers[3:])
            return False
        if self.numbers[GYRO + 3] != NOT_REPORTED:
            self.is_whole = self.numbers[ACCEL + 3] != NOT_REPORTED
        self.heard_gyro = self.heard_gyro or self.has_value(GYRO)
        self.heard_accel = self.heard_accel or self.has_value(ACCEL)
        return True

    def add(self, aid: aids.Aid, stamp: int, reading: Sequence[float], covariance: Sequence[float]) -> None:
        """Give the pipeline a reading that came apart from the samples."""
        self.pipeline.add(aid, stamp, reading)
        if aid is aids.ACCEL:
            self.accel_covariance.add(stamp, covariance)

    def step(self, arrival: int) -> None:
        self.pipeline.step(
            self.stamp,
            arrival,
            self.reported(GYRO, 0),
            self.reported(GYRO, 1),
            self.reported(GYRO, 2),
            self.reported(ACCEL, 0),
            self.reported(ACCEL, 1),
            self.reported(ACCEL, 2),
        )

    def write(self) -> bytes:
        output = self.pipeline.output
        for i in range(4):
            self.numbers[ORIENTATION + i] = output.orientation[(i + 1) % 4]  # To x, y, z, w.
        for i in range(9):
            self.numbers[ORIENTATION + 4 + i] = output.covariance[i]
        for i in range(3):
            self.numbers[GYRO + i] = output.angular_velocity[i]
            self.numbers[ACCEL + i] = output.linear_acceleration[i]
        if self.pipeline.is_split:
            self.take_accel_covariance()
        gyroscope, accelerometer = self.pipeline.gyroscope, self.pipeline.accelerometer
        if not self.is_ready(GYRO, gyroscope.stddev, gyroscope.scale, gyroscope.correction.is_needed):
            self.mend(GYRO, gyroscope)
        if not self.is_ready(
            ACCEL, accelerometer.stddev, accelerometer.scale, accelerometer.correction.is_needed
        ):
            self.mend(ACCEL, accelerometer)
        return self.message.tobytes()

    def is_accel_alone(self, gyro_flag: float, accel_flag: float) -> bool:
        """From a sensor that sends both in one message, the same flags are a failed reading of the gyro."""
        return (
            gyro_flag == NOT_REPORTED and accel_flag != NOT_REPORTED and not (self.is_whole or self.stateless)
        )

    def has_value(self, vector: int) -> bool:
        x, y, z = self.numbers[vector], self.numbers[vector + 1], self.numbers[vector + 2]
        return self.numbers[vector + 3] != NOT_REPORTED and (x != 0.0 or y != 0.0 or z != 0.0)

    def reported(self, vector: int, axis: int) -> float:
        return NO_VALUE if self.numbers[vector + 3] == NOT_REPORTED else self.numbers[vector + axis]

    def is_ready(self, vector: int, stddev: float, scale: float, is_calibrated: bool) -> bool:
        """Fill in a covariance that is set. False if `mend` has more to do, which takes Python's time."""
        if stddev > 0.0:
            for i in range(9):
                self.numbers[vector + 3 + i] = 0.0 if i % 4 else stddev * stddev
        elif scale != 1.0 or is_calibrated:
            return self.is_finite(vector) and self.convert_as_before(vector, scale)
        return self.is_finite(vector)

    def is_finite(self, vector: int) -> bool:
        total = 0.0
        for i in range(12):
            total += self.numbers[vector + i]
        return math.isfinite(total)

    def convert_as_before(self, vector: int, scale: float) -> bool:
        """Most drivers give each sensor one covariance for good. False if anything has changed."""
        slot = 0 if vector == GYRO else 1
        if self.pipeline.settings is not self.converted_with:
            self.converted_with = self.pipeline.settings
            self.converted_scale[0] = self.converted_scale[1] = NO_VALUE
        if scale != self.converted_scale[slot]:
            return False
        for i in range(9):
            if self.numbers[vector + 3 + i] != self.given[slot][i]:
                return False
        for i in range(9):
            self.numbers[vector + 3 + i] = self.converted[slot][i]
        return True

    def take_accel_covariance(self) -> None:
        covariance = self.accel_covariance.at(self.stamp)
        if covariance is not None:
            for i in range(9):
                self.numbers[ACCEL + 3 + i] = covariance[i]

    def mend(self, vector: int, sensor: Gyroscope | Accelerometer) -> None:
        """Convert or flag a vector and its covariance."""
        given = [self.numbers[vector + i] for i in range(12)]
        mended = covariances.measurement(given[:3], given[3:], sensor)
        for i in range(12):
            self.numbers[vector + i] = mended[i]
        if math.isfinite(sum(given)):
            slot = 0 if vector == GYRO else 1
            for i in range(9):
                self.given[slot][i], self.converted[slot][i] = given[3 + i], mended[3 + i]
            self.converted_scale[slot] = sensor.scale

    def rewrite(self, data: bytes) -> bytes:
        """A message with another frame, byte order or padding, checked and put in the buffer's layout."""
        sec, nanosec, numbers = self.reader.read(data)
        numbers = (0.0,) * GYRO + numbers
        is_sample = not self.is_accel_alone(numbers[GYRO + 3], numbers[ACCEL + 3])
        if is_sample and self.reader.frame_id != self.frame_id:
            self.lay_out(self.reader.frame_id)
        return self.writer.write(sec, nanosec, numbers)

    def lay_out(self, frame_id: str) -> None:
        self.frame_id = frame_id
        self.writer = cdr.imu_writer(frame_id)
        blank = self.writer.write(0, 0, (0.0,) * NUMBERS)
        self.size = len(blank)
        self.encapsulation = blank[: cdr.STAMP]
        self.frame_offset = cdr.FRAME
        self.frame = blank[cdr.FRAME : cdr.FRAME + 4 + len(frame_id.encode()) + 1]  # Length, text and zero.
        self.message = cdr.editable(blank)
        self.signed_stamp = self.message[cdr.STAMP : cdr.FRAME].cast('i')
        self.unsigned_stamp = self.message[cdr.STAMP : cdr.FRAME].cast('I')
        self.numbers = self.message[self.size - 8 * NUMBERS :].cast('d')

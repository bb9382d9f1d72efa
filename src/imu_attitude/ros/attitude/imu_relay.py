"""From an Imu message's bytes, through the pipeline, to the output's bytes. Imports nothing from ROS.

The output is the input with some numbers replaced, so both live in one buffer. Compiled, a sample's numbers
never become Python objects, which is what brings the node's cost near that of a bare relay.
"""

import math

from imu_attitude import cdr, message_types
from imu_attitude.pipeline.pipeline import Pipeline

# Positions among the message's numbers. Each vector is followed by its covariance.
ORIENTATION = 0
GYRO = 13
ACCEL = 25
NUMBERS = 37
NOT_REPORTED = message_types.NOT_REPORTED
NO_VALUE = float('nan')
LEAD = 4  # Bytes before the message in the buffer, which put its numbers on 8-byte boundaries.


class ImuRelay:
    """`read` a message, `step` the pipeline with it, then `write` the output."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline = pipeline
        self.reader = cdr.imu_reader()
        self.sec = self.nanosec = self.stamp = 0
        self.lay_out('')

    def read(self, data: bytes) -> None:
        """Sets `frame_id` and the stamp, in parts and in ns; or raises MalformedError."""
        is_like_last = (
            len(data) == self.size
            and data.startswith(self.encapsulation)
            and data.startswith(self.frame, self.frame_offset)
        )
        self.message[:] = data if is_like_last else self.rewrite(data)
        self.sec = self.signed_stamp[0]
        self.nanosec = self.unsigned_stamp[1]
        self.stamp = self.sec * 1_000_000_000 + self.nanosec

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
        self.mend(GYRO, self.pipeline.gyroscope.scale)
        self.mend(ACCEL, self.pipeline.accelerometer.scale)
        return self.message.tobytes()

    def reported(self, vector: int, axis: int) -> float:
        return NO_VALUE if self.numbers[vector + 3] == NOT_REPORTED else self.numbers[vector + axis]

    def mend(self, vector: int, scale: float) -> None:
        """Convert or flag a vector and its covariance, in the rare case that they need it."""
        total = 0.0
        for i in range(12):
            total += self.numbers[vector + i]
        if scale != 1.0 or not math.isfinite(total):
            given = [self.numbers[vector + i] for i in range(12)]
            mended = cdr.measurement(given[:3], given[3:], scale)
            for i in range(12):
                self.numbers[vector + i] = mended[i]

    def rewrite(self, data: bytes) -> bytes:
        """A message with another frame, byte order or padding, checked and put in the buffer's layout."""
        sec, nanosec, numbers = self.reader.read(data)
        if self.reader.frame_id != self.frame_id:
            self.lay_out(self.reader.frame_id)
        return self.writer.write(sec, nanosec, (0.0,) * GYRO + numbers)

    def lay_out(self, frame_id: str) -> None:
        self.frame_id = frame_id
        self.writer = cdr.imu_writer(frame_id)
        blank = self.writer.write(0, 0, (0.0,) * NUMBERS)
        self.size = len(blank)
        self.encapsulation = blank[: cdr.STAMP]
        self.frame_offset = cdr.FRAME
        self.frame = blank[cdr.FRAME : cdr.FRAME + 4 + len(frame_id.encode()) + 1]  # Length, text and zero.
        self.message = memoryview(bytearray(LEAD + self.size))[LEAD:]
        self.signed_stamp = self.message[cdr.STAMP : cdr.FRAME].cast('i')
        self.unsigned_stamp = self.message[cdr.STAMP : cdr.FRAME].cast('I')
        self.numbers = self.message[self.size - 8 * NUMBERS :].cast('d')

"""What the adaptive filter leaves for a smoother: its Kalman filters' tapes, and a row for each interval."""

import numpy as np

from imu_attitude._types import Floats
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import field_model, states, true_heading
from imu_attitude.filters.adaptive.calibration import Calibration
from imu_attitude.filters.adaptive.hindsight import Hindsight
from imu_attitude.filters.adaptive.kalman import Kalman
from imu_attitude.filters.adaptive.priors import Priors
from imu_attitude.filters.adaptive.record import ROW, Record
from imu_attitude.filters.adaptive.steering import Steering
from imu_attitude.filters.adaptive.tape import Tape

WIDTH = ROW.itemsize // 8


class Journal:
    """Call `add_step` for each sample, `note_motion` before each correction, and `finish` after it."""

    def __init__(
        self, priors: Priors, calibration: Calibration, steering: Steering, hindsight: Hindsight
    ) -> None:
        self.hindsight = hindsight
        self.priors = priors
        self.calibration = calibration
        self.steering = steering
        self.strapdown = self.steering.strapdown
        self.kalman = self.strapdown.kalman
        self.table = Tape()
        self.kalman.tape = Tape()
        self.steering.compass.model.kalman.tape = Tape()
        self.steering.truth.kalman.tape = Tape()
        self.steps = 0
        self.seconds = self.filter_seconds = 0.0
        self.increment = [1.0, 0.0, 0.0, 0.0]

    def add_step(self, dt: float) -> None:
        self.steps += 1
        self.seconds += dt
        algebra.multiply(self.increment, self.strapdown.turn, self.increment)

    def note_motion(self, share: float) -> None:
        """`share` is 0 within one of the filter's intervals, whose sums then go to the next row."""
        table, strapdown = self.table, self.strapdown
        table.reserve(WIDTH)
        table.put(self.steps)
        table.put(self.seconds)
        table.put_many(self.increment, 4)
        table.put_many(strapdown.gyro_bias, 3)
        table.put_many(strapdown.gyro_matrix, 9)
        for i in range(3):
            table.put(share * strapdown.rotation_sum[6 + i])
        for i in range(9):
            table.put(share * strapdown.turn_sum[9 * (i % 3) + 6 + i // 3])
        self.filter_seconds = share * strapdown.seconds
        table.put(strapdown.mean_rate[2] * self.filter_seconds)
        self.steps, self.seconds = 0, 0.0
        for i in range(4):
            self.increment[i] = 0.0 if i else 1.0

    def finish(self, is_level: bool, is_cut: bool, at_rest: bool, bias: list[float], extra: float) -> None:
        table, steering = self.table, self.steering
        table.put_many(self.strapdown.orientation, 4)
        table.put(is_level)
        table.put(is_cut)
        table.put(at_rest)
        table.put(steering.compass.disturbed)
        table.put(steering.compass.has_north)
        table.put(steering.velocity.north.is_aligned)
        table.put(steering.truth.accepted > 0)
        table.put_many(self.strapdown.up, 3)
        table.put_many(bias, 3)
        table.put(self.strapdown.tilt_variance)
        table.put(extra)
        table.put(steering.unaided_variance())
        table.put(steering.drift.variance)
        table.put(self.hindsight.noise.gyro_density * self.filter_seconds)
        table.put(self.hindsight.noise.fault_variance)
        self.probe_main()
        if steering.compass.has_north:
            self.probe_compass()
        if steering.truth.accepted > 0:
            for state in range(true_heading.DRIFT + 1):
                steering.truth.kalman.sense_one(state, 1.0)
                steering.truth.kalman.probe(steering.truth.kalman.value[state], state == true_heading.ANGLE)

    def probe_main(self) -> None:
        """The tilt's x, y and their sum; the bias's x, y, z and part about up; and the turn to north."""
        kalman, north, strapdown = self.kalman, self.steering.velocity.north, self.strapdown
        for i in range(3):
            kalman.sense(states.TILT, 0.0 if i == 1 else 1.0, 1.0 if i else 0.0, 0.0)
            kalman.probe(0.0, True)
        for i in range(3):
            kalman.sense_one(states.GYRO_BIAS + i, 1.0)
            kalman.probe(kalman.value[states.GYRO_BIAS + i], False)
        kalman.sense(states.GYRO_BIAS, strapdown.up[0], strapdown.up[1], strapdown.up[2])
        kalman.probe(0.0, True)
        if north.is_aligned:
            kalman.sense_one(north.angle, 1.0)
        kalman.probe(kalman.value[north.angle], north.is_aligned)

    def probe_compass(self) -> None:
        """The field's x and y, the drift, and the heading's error; and the seconds since they held."""
        model = self.steering.compass.model
        kalman = model.kalman
        for i in range(3):
            state = field_model.DRIFT if i == 2 else field_model.FIELD + i
            kalman.sense_one(state, 1.0)
            kalman.probe(kalman.value[state], False)
        model.find_east()
        scale = 1.0 / (algebra.dot(model.east, model.east) + 1e-12)
        kalman.sense(field_model.FIELD, scale * model.east[0], scale * model.east[1], 0.0)
        kalman.probe(0.0, True)
        kalman.probe(self.steering.compass.seconds, False)

    def close(self) -> Record:
        self.priors.record_pulls()
        tapes = []
        for kalman in (self.kalman, self.steering.compass.model.kalman, self.steering.truth.kalman):
            tapes.append(self.take_tape(kalman))
        share = 1.0 - self.calibration.doubt()
        matrix = np.array([share * self.kalman.value[states.GYRO_MATRIX + i] for i in range(9)])
        return np.concatenate(self.table.chunks()).view(ROW), tapes, matrix + np.eye(3).ravel()

    def take_tape(self, kalman: Kalman) -> list[Floats]:
        chunks = [] if kalman.tape is None else kalman.tape.chunks()
        kalman.tape = None
        return chunks

"""A velocity must change as the IMU's force says, whichever way north lies.

The two are compared by their *jolts*: the change of the mean acceleration from one span to the next. An error
of the tilt leaks the same gravity into both spans, and so drops out.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra, fault
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.core.strapdown import Strapdown
from imu_attitude.filters.adaptive.core.trail import Trail
from imu_attitude.filters.adaptive.cross_checks.cross_check import CrossCheck
from imu_attitude.filters.adaptive.cross_checks.rotation_fit import RotationFit
from imu_attitude.filters.adaptive.parameters import Parameters

GRAVITY = STANDARD_GRAVITY
TURN = 2  # The trail has the horizontal velocity, and then the turn about up.
X, Y, STAMP, ARRIVAL = 0, 1, 2, 3  # The numbers of a reading. The last two are times.


class VelocityCheck(CrossCheck):
    """`track` each interval and `take` each reading. Each kind of fault has a fit, and the best one wins."""

    def __init__(self, parameters: Parameters, strapdown: Strapdown) -> None:
        super().__init__()
        self.tuning = parameters.velocity_check
        self.strapdown = strapdown
        self.trail = Trail()
        self.integrals = [0.0, 0.0, 0.0]  # The trail's numbers, but for the antenna's arm.
        self.corrections = [0.0, 0.0]  # m/s² that the filter's recent corrections have added to the force.
        self.recent = algebra.zeros(3, 4)  # The last readings, the oldest first, as are the next.
        self.ends = algebra.zeros(3, 4)  # Those that end the last spans.
        self.recent_count = self.end_count = 0
        self.noise_variance = 0.0  # Of a reading on each axis, by its departure from its neighbours.
        share = self.tuning.signal_share
        self.by_stamp, self.by_arrival = RotationFit(share), RotationFit(share)
        self.mirrored, self.in_body = RotationFit(share), RotationFit(share)
        self.is_clock_off = False  # Whether the readings fit the time of their arrival, and not their stamps.
        self.is_frozen = False  # Whether it was left out for one exact value.

    def interrupt(self) -> None:
        """The IMU's force is not to be compared across this moment."""
        self.trail.clear()
        self.recent_count = self.end_count = 0

    def track(self, now: float, arm_velocity: list[float]) -> None:
        strapdown, seconds = self.strapdown, self.strapdown.seconds
        entry = [0.0, 0.0, 0.0]
        for axis in range(2):
            self.integrals[axis] += (strapdown.mean_force[axis] - self.corrections[axis]) * seconds
            self.corrections[axis] = averages.moving_average(
                self.corrections[axis], 0.0, seconds, self.tuning.correction_memory
            )
            entry[axis] = self.integrals[axis] + arm_velocity[axis]
        self.integrals[TURN] += strapdown.mean_rate[2] * seconds
        entry[TURN] = self.integrals[TURN]
        self.trail.add(now, entry)

    def correct(self, x: float, y: float) -> None:
        """The filter turns by these rad. The readings may have taught it that, so here it is taken back."""
        self.corrections[0] += GRAVITY * y
        self.corrections[1] -= GRAVITY * x

    def take(
        self, reading: list[float], variance: float, time: float, now: float, is_repeat: bool, drift: float
    ) -> None:
        """It held at `time` by its stamp, and came `now`. `drift` is the σ of the gyro's bias about up."""
        if self.is_frozen and not is_repeat:
            self.fault, self.is_frozen = fault.NONE, False
            self.clear_fits()
        for i in range(4):
            self.recent[0][i], self.recent[1][i] = self.recent[1][i], self.recent[2][i]
        self.recent[2][X], self.recent[2][Y] = reading[0], reading[1]
        self.recent[2][STAMP], self.recent[2][ARRIVAL] = time, now
        self.recent_count = min(self.recent_count + 1, 3)
        if self.recent_count < 3 or self.is_wild(variance):
            return
        seconds = self.recent[1][STAMP] - self.ends[2][STAMP]
        if not 0.0 <= seconds < self.tuning.longest_span:
            self.end_count = 0
        elif seconds < self.tuning.shortest_span or self.recent[1][ARRIVAL] <= self.ends[2][ARRIVAL]:
            return
        for i in range(4):
            self.ends[0][i], self.ends[1][i] = self.ends[1][i], self.ends[2][i]
            self.ends[2][i] = self.recent[1][i]
        self.end_count = min(self.end_count + 1, 3)
        if self.end_count == 3 and self.trail.reaches(self.ends[0][STAMP]):
            self.compare(max(variance, self.noise_variance), drift)
            self.judge(is_repeat)

    def is_wild(self, variance: float) -> bool:
        """Whether the middle one of the recent readings lies far from both of the others."""
        departure = step = 0.0
        for axis in range(2):
            bend = self.recent[1][axis] - 0.5 * (self.recent[0][axis] + self.recent[2][axis])
            change = self.recent[2][axis] - self.recent[0][axis]
            departure, step = departure + bend * bend, step + change * change
        allowed = self.tuning.wild_gate * max(variance, self.noise_variance)
        shown = min(departure / 3.0, allowed)  # White noise gives 1.5 σ² on each axis.
        self.noise_variance = averages.moving_average(
            self.noise_variance, shown, 1.0, self.tuning.noise_memory
        )
        return departure > allowed + step

    def compare(self, variance: float, drift: float) -> None:
        """Add the last two spans to each fit."""
        tuning, clock = self.tuning, ARRIVAL if self.is_clock_off else STAMP
        given, turned = (
            [[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]],
            [[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]],
        )
        for k in range(3):
            given[k][X], given[k][Y] = self.ends[k][X], self.ends[k][Y]
            self.trail.read(self.ends[k][clock], turned[k])
            cosine, sine = math.cos(turned[k][TURN]), math.sin(turned[k][TURN])
            turned[k][X] = cosine * given[k][X] - sine * given[k][Y]
            turned[k][Y] = sine * given[k][X] + cosine * given[k][Y]
        seconds = 0.5 * (self.ends[2][STAMP] - self.ends[0][STAMP])
        # A second difference has 6 σ² on each axis.
        variance = 12.0 * variance / (seconds * seconds) + tuning.force_noise * tuning.force_noise
        memory = tuning.doubting_memory if self.fault is fault.CONTRADICTING else tuning.memory
        kept = math.exp(-seconds * max(1.0 / memory, drift / tuning.largest_drift_angle))
        felt, shown = [0.0, 0.0], [0.0, 0.0]
        self.find_jolt(STAMP, given, shown)
        self.find_felt_jolt(STAMP, felt)
        self.by_stamp.add(felt, shown, variance, kept)
        self.find_felt_jolt(ARRIVAL, felt)
        self.by_arrival.add(felt, shown, variance, kept)
        self.find_felt_jolt(clock, felt)
        shown[Y] = -shown[Y]
        self.mirrored.add(felt, shown, variance, kept)
        self.find_jolt(STAMP, turned, shown)
        self.in_body.add(felt, shown, variance, kept)

    def find_felt_jolt(self, clock: int, out: list[float]) -> None:
        felt = [[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]]
        for k in range(3):
            self.trail.read(self.ends[k][clock], felt[k])
        self.find_jolt(clock, felt, out)

    def find_jolt(self, clock: int, velocities: list[list[float]], out: list[float]) -> None:
        first, second = self.ends[1][clock] - self.ends[0][clock], self.ends[2][clock] - self.ends[1][clock]
        for axis in range(2):
            out[axis] = (velocities[2][axis] - velocities[1][axis]) / second
            out[axis] -= (velocities[1][axis] - velocities[0][axis]) / first

    def judge(self, is_repeat: bool) -> None:
        tuning, margin = self.tuning, self.tuning.margin
        by_stamp, by_arrival = self.by_stamp.misfit(), self.by_arrival.misfit()
        if abs(by_stamp - by_arrival) > margin and self.is_clock_off != (by_arrival < by_stamp):
            self.is_clock_off, self.is_news = by_arrival < by_stamp, self.is_news or self.trusts()
        misfit = by_arrival if self.is_clock_off else by_stamp
        rival = min(self.mirrored.misfit(), self.in_body.misfit())
        if is_repeat and misfit > margin and self.trusts():
            self.find(fault.STUCK)
            self.is_frozen = True
        elif self.is_frozen:
            return
        elif rival < min(misfit, by_arrival) - margin and rival < tuning.largest_misfit:
            self.find(fault.MIRRORED if rival == self.mirrored.misfit() else fault.IN_BODY)
        elif misfit > tuning.largest_misfit:
            if self.trusts():
                self.find(fault.CONTRADICTING)
        elif misfit < rival - margin:
            self.fault, self.is_confirmed = fault.NONE, True
        elif misfit < margin and self.fault is fault.CONTRADICTING:
            self.fault = fault.NONE

    def refutes(self, north: float) -> bool:
        """Whether a clear fit shows that this turn from the filter's frame to the world is far off."""
        fit, margin = self.by_arrival if self.is_clock_off else self.by_stamp, self.tuning.margin
        is_clear = self.trusts() and fit.misfit() < min(margin, self.mirrored.misfit() - margin)
        return is_clear and abs(algebra.wrap(fit.angle() - north)) > self.tuning.largest_north_error

    def clear_fits(self) -> None:
        self.recent_count = self.end_count = 0
        self.by_stamp.clear()
        self.by_arrival.clear()
        self.mirrored.clear()
        self.in_body.clear()

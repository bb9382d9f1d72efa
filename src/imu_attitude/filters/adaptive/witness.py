"""A quick second opinion on the tilt, which finds out how far the gyro deserves to be trusted.

A filter that adapts only its trust in the accelerometer locks itself out: a tilt error looks like violent
motion, so it trusts the accelerometer less. The witness has a fixed, high gain, so it is noisy but never far
wrong for long. Where it disagrees with the main filter by more than its own noise, the gyro gets the blame.
"""

import math

from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive import averages
from imu_attitude.filters.adaptive.activity import Activity
from imu_attitude.filters.adaptive.strapdown import Strapdown

GRAVITY = STANDARD_GRAVITY
BANDWIDTH = 1.0  # rad/s, of a second-order Butterworth filter.
DAMPING = 1.414
LONGEST_STEP = 0.5  # s, for which that filter is still stable.
THRUST_MEMORY = 30.0  # s. A multirotor's thrust axis is the long-run mean of its specific force.
DRAG_MEMORY = 15.0  # s
LEAST_DRAG = 0.026  # m/s². Less than this across the thrust says nothing about the drag coefficient.
SWING_MEMORY = 5.6  # s
OPINION_MEMORY = 1.3  # s
# A disagreement is explained up to the sum of these, in squares:
SWING_ALLOWANCE = 2.5  # 1/s², times the swing: the witness's own error.
VARIANCE_ALLOWANCE = 0.17  # The share of the main filter's variance, which its gain already answers.
LEAST_DISAGREEMENT = 0.082  # m/s²
# A tilt error shortens the vertical force too. Past this lean in m/s², one without a good share of that sag
# is an acceleration.
PLAIN_LEAN = 2.5
SAG_SHARE = 0.3
SAG_MEMORY = 2.0  # s, about the opinion's delay.
BIAS_SECONDS = 15.0  # For so long, without a rest, a disagreement is the unknown bias's doing,
PLAINLY_ROUGH = 0.3  # unless the motion's roughness is past this.
# m/s². In smooth motion the gyro is blamed only past the acceleration that such a platform can keep up.
AGILE_ACCELERATION = 2.5
CALM_ACCELERATION = 5.0
# Acceleration also sets in with a swing. A disagreement that crept up without one is the gyro's drift.
LEAST_ACCELERATION = 0.6  # m/s²
ONSET_FACTOR = 7.0  # 1/s
ONSET_MEMORY = 60.0  # s
# s. A gyro that has failed once is likely to fail again.
DOUBT_RISE = 1.5
DOUBT_FALL = 22.0
MILD_SWING = 0.8  # m/s. In wilder motion, or with more doubt than the next, other errors pass for bias.
LEAST_DOUBT = 0.003  # rad
ALARMING_DOUBT = 0.015  # rad of passing doubt, which only a gross error of the tilt reaches.
LARGEST_DOUBT = 0.11  # rad. Unbounded, it would make the main filter the noisier of the two, and feed itself.


class Witness:
    def __init__(self) -> None:
        self.age = 0.0
        self.thrust = [0.0, 0.0, 0.0]
        self.across = [0.0, 0.0, 0.0]
        self.drag = [0.0, 0.0]  # m/s², in the world: minus the specific force across the thrust.
        # The filter runs on the velocity's x and y, then on the drag's, so that any multiple can be removed.
        self.level = [0.0] * 4
        self.slope = [0.0] * 4
        self.residual = [0.0] * 4
        self.drag_product = 0.0
        self.drag_square = 0.0
        self.opinion = [0.0, 0.0]  # m/s²: the gravity that it sees along the main filter's x and y.
        self.swing = 0.0  # (m/s)²: the mean square of the quick velocity that drag does not explain.
        self.peak_swing = 0.0
        self.dispute = 0.0  # rad²: the disagreement beyond the errors of the two, whatever its cause.
        self.sag = 0.0  # m/s² by which the vertical specific force is short of gravity.
        self.lasting_doubt = 0.0  # rad²: the mean square of the dispute that is the gyro's, in rough motion,
        self.passing_doubt = 0.0  # and in any motion.
        self.doubt = 0.0  # The larger of the two.

    def update(self, strapdown: Strapdown, accel: list[float], activity: Activity, has_rested: bool) -> None:
        """Take a finished interval, with its mean raw acceleration."""
        seconds = min(strapdown.seconds, LONGEST_STEP)
        self.age += seconds
        self.find_drag(strapdown, accel, seconds)
        for i in range(2):
            self.level[i] += strapdown.mean_force[i] * seconds
            self.track(i, 0.0, seconds)
            self.track(2 + i, self.drag[i], seconds)
        self.form_opinion(seconds)
        self.sag = averages.follow(self.sag, GRAVITY - strapdown.mean_force[2], seconds, SAG_MEMORY)
        excess = self.unexplained(strapdown.tilt_variance())
        self.dispute = excess / (GRAVITY * GRAVITY)
        self.blame(excess, activity, has_rested or self.age > BIAS_SECONDS, seconds)

    def find_drag(self, strapdown: Strapdown, accel: list[float], seconds: float) -> None:
        for i in range(3):
            self.thrust[i] = averages.follow(self.thrust[i], accel[i], seconds, min(self.age, THRUST_MEMORY))
        along = algebra.dot(self.thrust, accel) / (algebra.dot(self.thrust, self.thrust) + LEAST_DRAG)
        for i in range(3):
            self.across[i] = along * self.thrust[i] - accel[i]
        algebra.transform(strapdown.mean_rotation, self.across, self.across)
        algebra.copy(self.across, self.drag, 2)

    def track(self, i: int, signal: float, seconds: float) -> None:
        self.level[i] -= self.slope[i] * seconds
        self.residual[i] = self.level[i] + signal
        self.level[i] -= DAMPING * BANDWIDTH * seconds * self.residual[i]
        self.slope[i] = averages.follow(
            self.slope[i], self.slope[i] + BANDWIDTH * self.residual[i], seconds, 1.0 / BANDWIDTH
        )

    def form_opinion(self, seconds: float) -> None:
        product = self.residual[0] * self.residual[2] + self.residual[1] * self.residual[3]
        square = self.residual[2] * self.residual[2] + self.residual[3] * self.residual[3]
        self.drag_product = averages.follow(self.drag_product, product, seconds, DRAG_MEMORY)
        self.drag_square = averages.follow(self.drag_square, square, seconds, DRAG_MEMORY)
        coefficient = max(0.0, self.drag_product / (self.drag_square + LEAST_DRAG * LEAST_DRAG))
        swing = 0.0
        for i in range(2):
            left = self.residual[i] - coefficient * self.residual[2 + i]
            swing += left * left
            seen = self.slope[i] - coefficient * self.slope[2 + i]
            self.opinion[i] = averages.follow(self.opinion[i], seen, seconds, OPINION_MEMORY)
        self.swing = averages.follow(self.swing, swing, seconds, min(self.age, SWING_MEMORY))
        self.peak_swing = max(self.swing, averages.follow(self.peak_swing, 0.0, seconds, ONSET_MEMORY))

    def unexplained(self, tilt_variance: float) -> float:
        """(m/s²)²: the disagreement beyond the errors of the two filters."""
        square = self.opinion[0] * self.opinion[0] + self.opinion[1] * self.opinion[1]
        if square > PLAIN_LEAN * PLAIN_LEAN and self.sag < SAG_SHARE * square / (2.0 * GRAVITY):
            return 0.0
        return max(
            0.0,
            square - SWING_ALLOWANCE * self.swing - VARIANCE_ALLOWANCE * GRAVITY * GRAVITY * tilt_variance,
        )

    def blame(self, excess: float, activity: Activity, bias_is_known: bool, seconds: float) -> None:
        """Lay at the gyro's door the part of `excess` that acceleration is unlikely to explain."""
        share = activity.agility * activity.roughness
        if not bias_is_known and activity.roughness < PLAINLY_ROUGH:
            share = 0.0
        likely = as_doubt(share * (excess - LEAST_DISAGREEMENT * LEAST_DISAGREEMENT))
        self.lasting_doubt = averages.rise_and_fall(
            self.lasting_doubt, likely, seconds, DOUBT_RISE, DOUBT_FALL
        )

        most = CALM_ACCELERATION + activity.agility * (AGILE_ACCELERATION - CALM_ACCELERATION)
        most = min(most, LEAST_ACCELERATION + ONSET_FACTOR * math.sqrt(self.peak_swing))
        certain = as_doubt(excess - most * most)
        self.passing_doubt = averages.follow(self.passing_doubt, certain, seconds, DOUBT_RISE)
        self.doubt = max(self.lasting_doubt, self.passing_doubt)

    def is_content(self) -> bool:
        """Whether the motion is mild and the gyro above suspicion."""
        return self.swing < MILD_SWING * MILD_SWING and self.doubt < LEAST_DOUBT * LEAST_DOUBT

    def is_alarmed(self) -> bool:
        """Whether the tilt has just been wrong beyond any excuse."""
        return self.passing_doubt > ALARMING_DOUBT * ALARMING_DOUBT

    def follow_correction(self, x: float, y: float) -> None:
        """The main filter has turned its frame by these rad about x and y."""
        self.slope[0] += GRAVITY * y
        self.slope[1] -= GRAVITY * x
        self.opinion[0] += GRAVITY * y
        self.opinion[1] -= GRAVITY * x

    def restart(self) -> None:
        """The main filter has been levelled afresh."""
        self.dispute = self.doubt = self.lasting_doubt = self.passing_doubt = 0.0
        for i in range(2):
            self.level[i] = 0.0
            self.slope[i] = 0.0
            self.opinion[i] = 0.0


def as_doubt(excess: float) -> float:
    """The square of a specific force, in (m/s²)², as that of a tilt, bounded."""
    return averages.saturate(max(0.0, excess) / (GRAVITY * GRAVITY), LARGEST_DOUBT * LARGEST_DOUBT)

"""Every tuning value of the adaptive filter. Each stands for one quantity, so changing it moves no other.

Above a value is its meaning, and beside it its unit and its origin. A unit of 1 is a plain number. A prior, a
noise or a walk is a standard deviation. A gate is a chi-square: a squared error divided by its variance. A
memory is the time constant of a moving average. The origins are:

fitted      It was fitted to real recordings. benchmarks/fit.py fits values again.
joint fit   It was fitted while tied to others of the same value, so it may not be the best on its own.
data sheet  It follows from what the makers of MEMS sensors or receivers state.
statistics  It follows from a distribution, for the rate of false alarms that its meaning gives.
chosen      It was set by reasoning, and checked only by the tests.
"""

from collections.abc import Mapping


class SensorParameters:
    """A MEMS IMU, as every part of the filter assumes it."""

    def __init__(self) -> None:
        # The white noise of the gyro.
        self.gyro_noise = 4e-4  # rad/√s, fitted
        # The white noise of the accelerometer.
        self.accel_noise = 0.0074  # m/s/√s, fitted
        # The random walk of the gyro's bias.
        self.gyro_bias_walk = 4e-5  # rad/s/√s, fitted
        # The noise that scale error and non-linearity add to the heading, for each rad/s of rate.
        self.turn_noise = 0.003  # √s, fitted
        # The largest bias that a sound gyro has on one axis.
        self.largest_gyro_bias = 0.11  # rad/s, data sheet


class IntervalParameters:
    """The step of the Kalman filter, and the sums over it."""

    def __init__(self) -> None:
        # The time between corrections. It is under 0.2, so that rounding in the stamps cannot add a sample.
        self.length = 0.197  # s, chosen
        # For how long the last acceleration stands for missing ones.
        self.accel_hold = 0.197  # s, chosen
        # The memory of each sensor's measured noise.
        self.noise_memory = 0.85  # s, joint fit


class ProcessNoiseParameters:
    """How fast the tilt and the velocity become uncertain."""

    def __init__(self) -> None:
        # The noise that the gyro's non-linearity adds to the tilt, for each rad/s of rate.
        self.rate_noise = 0.0015  # √s, fitted
        # The share of a sensor's measured noise that is aliased. The rest is true vibration.
        self.aliased_share = 0.49  # 1, fitted
        # The same beside a measured velocity, where it need not stand for the model's errors too.
        self.aided_aliased_share = 0.25  # 1, fitted
        # Beside a measured velocity: the further noise of the velocity for each m/s² of acceleration.
        self.acceleration_noise = 0.08  # √s, fitted
        # The correlation time of the product of the tilt's error and that acceleration.
        self.tilt_product_time = 0.5  # s, chosen
        # A gyro fault adds this, times its variance, to the power spectral density of the gyro's noise.
        self.fault_rate = 9.0  # 1/s, fitted
        # The largest gyro fault. Without a bound, a fault would make the filter noisy enough to feed it.
        self.largest_fault = 0.26  # rad, joint fit
        # The memory of a gyro fault while it grows.
        self.fault_rise_memory = 0.62  # s, fitted
        # The memory of a gyro fault while it fades.
        self.fault_fall_memory = 26.0  # s, joint fit
        # The least angular acceleration to allow for in a hole in the data.
        self.hole_jolt = 0.1  # rad/s², chosen
        # The acceleration to allow for in a hole.
        self.hole_acceleration = 1.0  # m/s², chosen
        # The longest time for which that acceleration is taken to last.
        self.hole_acceleration_time = 26.0  # s, chosen
        # The most turn that a hole, or a run of clipped rates, is taken to hide.
        self.largest_missed_angle = 2.0  # rad, chosen
        # What a clipped sample lacks, as a share of what it shows.
        self.clipped_share = 0.3  # 1, chosen
        # The length of a clipped peak of acceleration.
        self.clipped_peak_time = 0.018  # s, chosen
        # Past this uncertainty nothing is known of the tilt, as after long without an accelerometer.
        self.unknown_tilt = 2.0  # rad, chosen
        # The same for the velocity.
        self.unknown_velocity = 100.0  # m/s, chosen
        # The memory of the vertical velocity while nothing observes it.
        self.climb_memory = 2.0  # s, chosen


class GyroBiasParameters:
    """The grades of gyro, the walk of its bias, and how much of the estimate is used."""

    def __init__(self) -> None:
        # The prior of a raw gyro's bias.
        self.raw_prior = 0.05  # rad/s, fitted
        # The prior of the bias of a gyro that its maker has trimmed.
        self.trimmed_prior = 0.0145  # rad/s, fitted
        # The prior of a calibrated gyro's bias.
        self.calibrated_prior = 6e-4  # rad/s, fitted
        # The further walk in motion, since the bias depends on the forces.
        self.moving_walk = 1e-4  # rad/s/√s, fitted
        # The uncertainty at which the walks stop, since no gyro becomes worse than a raw one.
        self.largest_walk = 0.06  # rad/s, chosen
        # The fastest warm-up, about 1 deg/s a minute. A quicker change of the estimate is no trend.
        self.fastest_trend = 3.2e-4  # rad/s², data sheet
        # The memory of the trend.
        self.trend_memory = 26.0  # s, joint fit
        # The correlation time with which the trend counts as noise.
        self.trend_time = 13.0  # s, joint fit
        # Half of a departure from the anchor, about up, is used at this chi-square.
        self.significance = 2.0  # 1, fitted
        # Half of that is used after this much tilt rate, squared and summed over time.
        self.revealing_tilting = 0.15  # rad²/s, fitted
        # An aid that shows the bias about up counts as this much tilting.
        self.aided_tilting = 15.0  # rad²/s, chosen
        # A rest moves the anchor if the estimate's variance is under this, as two calibrations differ.
        self.sharp_variance = 7.2e-7  # (rad/s)², chosen
        # A rest also moves the anchor if the estimate is past this gate from it, which is 3 σ.
        self.anchor_gate = 9.0  # 1, statistics
        # What the anchor's uncertainty gains when an aid may have misled the filter.
        self.doubt_after_aid = 0.0145  # rad/s, joint fit
        # No working gyro has a bias this far beyond the given one.
        self.absurd_bias = 1.0  # rad/s, chosen
        # The most drift that a heading filter allows for without evidence.
        self.largest_drift = 0.025  # rad/s, chosen
        # A bias whose square is past this says no more about the gyro's grade.
        self.largest_rawness = 0.00125  # (rad/s)², chosen


class CalibrationParameters:
    """The accelerometer's bias and lag, and the gyro's scale and misalignment."""

    def __init__(self) -> None:
        # The prior of a raw accelerometer's bias.
        self.raw_accel_bias_prior = 0.14  # m/s², fitted
        # The prior of a calibrated accelerometer's bias.
        self.calibrated_accel_bias_prior = 0.031  # m/s², fitted
        # The prior of the delay that the accelerometer's own low-pass filter gives it.
        self.accel_lag_prior = 0.018  # s, fitted
        # The prior of the gyro's scale error.
        self.gyro_scale_prior = 0.0075  # 1, fitted
        # The prior of the gyro's misalignment.
        self.gyro_skew_prior = 0.0031  # rad, fitted
        # The further misalignment for each rad/s of bias. A gyro with a large bias was not aligned either.
        self.skew_per_bias = 0.18  # s, fitted
        # About a day. In this time, temperature and age may change the sensors by the next two values.
        self.change_time = 1e5  # s, chosen
        # That change of the accelerometer's bias.
        self.accel_bias_change = 0.14  # m/s², chosen
        # That change of each element of the gyro's matrix.
        self.gyro_matrix_change = 0.0031  # 1, chosen
        # A slower mean rate than this says nothing of the gyro matrix or the accelerometer's lag.
        self.least_rate = 0.01  # rad/s, chosen
        # The accelerometer's bias is not learnt while the gyro's fault is larger than this.
        self.largest_fault = 0.0087  # rad, joint fit
        # No working accelerometer has a larger bias.
        self.absurd_accel_bias = 2.8  # m/s², chosen
        # No working accelerometer has a longer lag.
        self.absurd_accel_lag = 0.36  # s, chosen
        # No working gyro has a larger scale error or misalignment.
        self.absurd_gyro_matrix = 0.15  # 1, chosen


class ActivityParameters:
    """What tells a car from a hand or a drone."""

    def __init__(self) -> None:
        # The memory of the mean readings and of the tilt rate: the time that it takes to know a platform.
        self.memory = 26.0  # s, joint fit
        # The mean rate starts as if it had been zero for this long, since the first rates may be a turn.
        self.zero_rate_time = 2.6  # s, joint fit
        # The memory of the angular acceleration.
        self.jolt_memory = 2.6  # s, joint fit
        # What has a lower RMS tilt rate than this rides on wheels or a hull, and may gain a lot of speed.
        self.agile_tilt_rate = 0.047  # rad/s, fitted
        # At a higher RMS angular acceleration than this, a filtered or undersampled gyro may lose angle.
        self.rough_jolt = 1.7  # rad/s², fitted
        # The memory of the force's departure from its mean, which is that of the slow force in the world.
        self.departure_memory = 1.7  # s, chosen
        # The memory of the peaks of that departure, and of the force's size.
        self.peak_memory = 5.0  # s, chosen
        # A manoeuvre explains this many times that peak's square of the slow force in the world.
        self.manoeuvre_factor = 2.5  # 1, fitted
        # The highest speed in a banked turn.
        self.fastest_turn_speed = 30.0  # m/s, chosen
        # Tilting to and fro hides a bias that is this share of its RMS rate.
        self.hidden_bias_share = 0.5  # 1, chosen


class BandSplitParameters:
    """The split of the horizontal force into quick motion and what may be a tilt error."""

    def __init__(self) -> None:
        # The corner of the second-order Butterworth filter.
        self.bandwidth = 1.0  # rad/s, fitted
        # The mean square force that quick motion leaves below the split, for each (m/s)² of its velocity.
        self.leakage = 3.5  # 1/s², fitted
        # The memory of the force below the split.
        self.slow_memory = 1.7  # s, joint fit
        # The memory of the velocity above the split.
        self.quick_memory = 2.6  # s, joint fit
        # The memory of the fit of the velocity to the drag.
        self.drag_memory = 26.0  # s, joint fit
        # Less force across the thrust than this is the accelerometer's error, and says nothing of drag.
        self.least_drag = 0.031  # m/s², joint fit


class HeadwayParameters:
    """The speed at which the platform travels along its own axes."""

    def __init__(self) -> None:
        # The memory of the fit.
        self.memory = 26.0  # s, chosen
        # Less quick turning than this shows no speed.
        self.least_turn = 0.03  # rad, chosen
        # Less quick velocity than this is noise.
        self.least_velocity = 0.01  # m/s, chosen
        # At this speed, half of a slow lean of the force is put down to turning, and not to the gyro.
        self.slow_speed = 1.0  # m/s, chosen


class AlignmentParameters:
    """Levelling at the start, and again when the tilt is lost."""

    def __init__(self) -> None:
        # For how long the mean specific force is taken for up.
        self.levelling_time = 0.3  # s, chosen
        # How wrong that tilt can be in motion.
        self.tilt_prior = 0.64  # rad, fitted
        # The prior of a velocity that is counted from zero again.
        self.velocity_prior = 2.0  # m/s, fitted
        # The time in which the output passes from the mean force's tilt to the filter's.
        self.hand_over_time = 5.6  # s, fitted
        # The memory of the mean force by which the tilt is judged.
        self.force_memory = 1.7  # s, joint fit
        # A force that is larger than gravity by up to this may be the accelerometer's error.
        self.force_size_error = 0.14  # m/s², joint fit
        # 15°. Past this tilt error the filter's linear model is poor, so it levels again.
        self.lost_tilt = 0.26  # rad, chosen
        # The mean square force that quick motion may leave in that mean, for each (m/s)² of its velocity.
        self.leakage = 3.0  # 1/s², chosen
        # For how long the force must lean too far before the tilt counts as lost.
        self.lost_time = 0.85  # s, joint fit
        # The same once the filter has aligned, unless the force has kept its size.
        self.longest_manoeuvre = 5.0  # s, chosen
        # It has kept that to within this share of what its vertical part has lost.
        self.kept_size_share = 0.3  # 1, chosen
        # The heading's error to allow for when the tilt was lost.
        self.lost_heading = 0.26  # rad, chosen


class SteadinessParameters:
    """When the raw readings count as unchanged."""

    def __init__(self) -> None:
        # The time without a change after which it can be rest.
        self.steady_time = 0.95  # s, chosen
        # The time without a change that is longer than a smooth stretch of motion.
        self.settled_time = 2.6  # s, joint fit
        # The least change of the rate that counts. Less is the tremor of a standing robot.
        self.rate_change = 0.008  # rad/s, fitted
        # The least change of the force that counts.
        self.force_change = 0.08  # m/s², fitted
        # A change must also pass this many variances of the noise. Chance does so once in thousands.
        self.noise_gate = 6.0  # 1, statistics
        # The most variance of that noise that counts, in squares of the least change of the rate.
        self.rate_widening = 1.0  # 1, chosen
        # The same for the force.
        self.force_widening = 1.0  # 1, chosen
        # Once the readings are steady, a change of the rate by this counts too.
        self.fine_rate_change = 0.001  # rad/s, chosen
        # It must also pass this many times the rate's mean square scatter.
        self.scatter_gate = 10.0  # 1, chosen
        # The fastest change of a bias on one axis, as just after power is switched on.
        self.fastest_creep = 7e-4  # rad/s², chosen
        # A change must be this much larger while odometry shows a standstill, since an engine may idle.
        self.standstill_factor = 5.0  # 1, chosen
        # The memory of the steady readings.
        self.memory = 2.6  # s, joint fit
        # The memory of the rate's scatter about its steady value.
        self.scatter_memory = 0.95  # s, chosen
        # The correlation time of a rate that sways.
        self.sway_time = 1.0  # s, chosen
        # A rate that scatters by more than this many variances of its white noise may be a smooth cruise.
        self.quiet_scatter = 2.0  # 1, chosen


class ShakingParameters:
    """How hard the sensor shakes. The unit `level` is the natural logarithm of a ratio of mean squares."""

    def __init__(self) -> None:
        # Less quick shaking of the gyro than this counts as this, as in a simulator with no noise.
        self.least_rate = 1e-4  # rad/s, chosen
        # The same for the accelerometer.
        self.least_force = 1e-3  # m/s², chosen
        # A mean square that changes by this factor ends a steady stretch.
        self.change_factor = 3.0  # 1, chosen
        # That factor doubles for an interval with so few samples, whose mean square is rough.
        self.change_samples = 8.0  # samples, chosen
        # The same for all of its shaking. Less may be a coarse sensor's last bit, or a turn's very start.
        self.faint_rate = 0.002  # rad/s, chosen
        # The same for the accelerometer.
        self.faint_force = 0.02  # m/s², chosen
        # By how much the levels of two stops usually differ, beside the error of measuring them.
        self.spread = 0.25  # level, chosen
        # A stretch that is quieter by this many such spreads outranks the earlier rests.
        self.quieter_spreads = 2.5  # 1, chosen
        # The share by which a rest moves the standing level toward its own.
        self.standing_share = 0.3  # 1, chosen
        # The memory of the level in motion.
        self.moving_memory = 120.0  # s, chosen
        # The time in steady motion after which its level counts in full.
        self.cruising_time = 3.0  # s, chosen
        # The least share of motion that is taken to be as quiet as standing.
        self.least_smooth_share = 0.003  # 1, chosen
        # The likelihood ratio of rest to motion for a stretch that is louder than standing.
        self.loud_ratio = 0.005  # 1, chosen
        # It gains this for one that is just louder, as under a hand's tremor, and less the louder it is.
        self.tremor_ratio = 0.3  # 1, chosen
        # The quietest stretch so far speaks for rest if it is quieter than motion by more than this.
        self.usual_margin = 1.8  # level, chosen
        # It gains up to this if the stretch is calmer than motion, as a rest with a motor running is.
        self.calm_ratio = 0.4  # 1, chosen
        # That gain begins at this margin below the level in motion, and is whole at twice the margin.
        self.calm_margin = 0.28  # level, chosen
        # The likelihood ratio for a stretch that is as loud as the rest before it, and the quietest of late.
        self.repeat_ratio = 1.0  # 1, chosen
        # The memory of that quietest level.
        self.floor_memory = 120.0  # s, chosen


class RestRatesParameters:
    """What the gyro may read at rest."""

    def __init__(self) -> None:
        # The prior of the bias about up, if the other axes show none.
        self.first_prior = 0.002  # rad/s, chosen
        # The share of gyros with more than the largest bias. The filter never learns so much from rest.
        self.faulty_share = 0.0  # 1, chosen
        # Half of all steady turns are slower than this.
        self.usual_turn = 0.02  # rad/s, chosen
        # On a platform that never shakes, every other turn is slower by this factor.
        self.gentle_share = 0.15  # 1, chosen
        # The least by which the rates of two rests may differ.
        self.least_spread = 3e-4  # rad/s, chosen
        # The least probability that a gyro's bias does not wander, so that its rests differ only by noise.
        self.stable_share = 0.3  # 1, chosen
        # The largest such probability, however well its rests have agreed.
        self.most_stability = 0.98  # 1, chosen
        # What is added to that noise, for a simulator that has none.
        self.least_noise = 1e-5  # rad/s, chosen
        # The share of sensors that are warming up.
        self.warming_share = 0.3  # 1, chosen
        # The rate at which their bias changes.
        self.warming = 5e-6  # rad/s², chosen
        # The age after which a rest says no less of the bias.
        self.oldest = 1e5  # s, chosen
        # The share of steady turns that repeat an earlier one's rate.
        self.repeat_share = 0.15  # 1, chosen
        # The same for the rate of the very last stretch, since one turn may be cut into many.
        self.continuing_share = 1.0  # 1, chosen
        # The probability that the bias about up alone has stepped since a rest.
        self.step_share = 0.03  # 1, chosen
        # The time after a rest in which that probability is reached.
        self.step_time = 100.0  # s, chosen
        # The size of such a step.
        self.usual_step = 0.01  # rad/s, chosen
        # The probability that the bias is far from its prior, or from that of a louder rest.
        self.first_step_share = 0.3  # 1, chosen


class StillnessParameters:
    """How a steady stretch is weighed as a rest."""

    def __init__(self) -> None:
        # At rest the force's size is within this share of gravity's.
        self.gravity_share = 0.5  # 1, chosen
        # The odds that a steady stretch is a rest.
        self.odds = 0.4  # 1, chosen
        # The same for the first one, if no motion has been seen, since most data begins at rest.
        self.start_odds = 15.0  # 1, chosen
        # A stretch is weighed once it has lasted for this time.
        self.shortest_stretch = 0.9  # s, chosen
        # The odds are less, in proportion, until a stretch has lasted for this time.
        self.shortest_stop = 1.9  # s, chosen
        # For how long the readings must be steady to show a straight cruise.
        self.shortest_cruise = 1.3  # s, chosen
        # The odds double for a stretch that lasts for this time, and grow with its square.
        self.usual_bend_time = 20.0  # s, chosen
        # For how long a stretch's rate is compared with earlier rests.
        self.comparing_time = 4.0  # s, chosen
        # A rest that is more probable than this becomes the centre of the bias's priors even if it is short.
        self.sure_probability = 0.7  # 1, chosen
        # A stretch that is less probable as a rest than this shows how motion shakes.
        self.moving_probability = 0.1  # 1, chosen
        # A stretch is a turn by its rate alone if that gives rest a likelihood ratio under this.
        self.turning_ratio = 0.1  # 1, chosen
        # The time between two looks at the shaking of unsteady motion.
        self.look_time = 3.0  # s, chosen


class RestDetectorParameters:
    """What tells rest from a steady acceleration and a wrong tilt."""

    def __init__(self) -> None:
        # The horizontal force that rest may show, beside the noise.
        self.level_force = 0.16  # m/s², joint fit
        # That noise counts with this many of its variances.
        self.level_noise_gate = 6.0  # 1, statistics
        # The gate, at 3 σ, within which the tilt's error explains a horizontal force.
        self.tilt_gate = 9.0  # 1, statistics
        # The largest tilt error that rest corrects. Past it, the filter levels again.
        self.largest_tilt = 0.26  # rad, chosen
        # After turning by this much, the accelerometer's errors are no longer as they were at the last rest.
        self.notable_turn = 0.26  # rad, chosen
        # The longest time for which a steady acceleration is believed.
        self.longest_acceleration = 60.0  # s, chosen


class RestParameters:
    """The zero-rate and gravity updates."""

    def __init__(self) -> None:
        # The least noise of the force, for the tremor that passes for rest.
        self.force_noise = 0.022  # m/s²·√s, fitted
        # The rate of a turn that passes for rest.
        self.doubted_turn = 0.005  # rad/s, chosen
        # The correlation time with which a steady rate beyond the bias counts as noise of the tilt.
        self.rate_error_time = 2.6  # s, joint fit
        # The gate, at 3 σ, past which the bias has stepped or was learnt wrongly.
        self.bias_step_gate = 9.0  # 1, statistics
        # For how long the rate must have been steady to show that.
        self.bias_step_time = 1.9  # s, chosen
        # The gate, at 3 σ, past which the force contradicts the calibration.
        self.force_gate = 9.0  # 1, statistics
        # The accelerometer's bias is wrong if it takes the force's size this much further from gravity's.
        self.spoilt_gravity = 0.16  # m/s², joint fit
        # The prior of the tilt after the calibration was found wrong.
        self.tilt_prior = 0.26  # rad, chosen


class TiltRateParameters:
    """Nothing tilts for ever."""

    def __init__(self) -> None:
        # The least noise of the tilt rate.
        self.noise = 0.0015  # rad/√s, fitted
        # The correlation time of the tilt rate.
        self.correlation_time = 0.62  # s, joint fit
        # A slower yaw rate than this may be the gyro's bias or the body's sway, and shows no tilt.
        self.least_yaw_rate = 0.03  # rad/s, chosen
        # The slope of ordinary ground.
        self.slope = 0.05  # rad, fitted
        # The correlation time of the tilt's error, which lets a yaw rate pass for a tilt rate.
        self.tilt_error_time = 2.6  # s, joint fit


class FreeVelocityParameters:
    """Nothing gains speed for ever."""

    def __init__(self) -> None:
        # The prior of the drag coefficient. Multirotors have 2 to 5, and all else has 0.
        self.drag_prior = 3.4  # s, fitted
        # The prior of the velocity that turns with the body.
        self.body_velocity_prior = 0.45  # m/s, joint fit
        # The walk of that velocity on any platform.
        self.body_velocity_walk = 0.07  # m/s/√s, fitted
        # The uncertainty at which that walk stops.
        self.largest_body_velocity = 0.79  # m/s, joint fit
        # Its further walk on a vehicle, for each m/s of the vehicle's speed.
        self.vehicle_walk = 0.155  # 1/√s, fitted
        # Its further walk for each m/s of headway.
        self.headway_walk = 0.6  # 1/√s, fitted
        # The speed of the slowest platform, which is a hand.
        self.least_speed = 0.79  # m/s, joint fit
        # The speed of the fastest platform, which is a car.
        self.most_speed = 10.0  # m/s, joint fit
        # An estimate of a higher speed than this has run away.
        self.absurd_speed = 60.0  # m/s, chosen
        # A vehicle's speed is this many times the peak of its quick velocity.
        self.speed_factor = 2.7  # 1, fitted
        # The memory of that peak.
        self.peak_memory = 26.0  # s, joint fit
        # For how long an acceleration that is known to be under way adds to the speed.
        self.acceleration_time = 2.6  # s, joint fit
        # The correlation time of the quick velocity.
        self.quick_time = 0.62  # s, joint fit
        # The correlation time of the slow velocity, for each m/s of the platform's speed.
        self.slow_time_per_speed = 5.6  # s²/m, fitted
        # With less quick velocity than this, a slow one is more likely a tilt error.
        self.least_quick_velocity = 0.45  # m/s, joint fit
        # With this much gyro fault, half of the slow velocity is put down to it.
        self.halving_fault = 0.0087  # rad, joint fit
        # The memory of the residual while it grows. It is short, so that a sudden start tips nothing.
        self.residual_rise_memory = 0.62  # s, joint fit
        # The memory of the residual while it fades.
        self.residual_fall_memory = 2.6  # s, joint fit
        # The time in which the motion of a hand or a drone has been seen, after a start.
        self.seeing_time = 2.6  # s, joint fit
        # The further time that this takes on a vehicle.
        self.vehicle_seeing_time = 5.6  # s, joint fit
        # Until then, a vehicle may have this speed.
        self.unseen_speed = 5.0  # m/s, joint fit
        # Until then, there is this much more noise for each m/s of the platform's speed.
        self.unseen_noise = 1.5  # √s, fitted
        # Until then, a vehicle's velocity has this walk.
        self.unseen_walk = 2.6  # m/s/√s, fitted


class ClimbParameters:
    """Nothing climbs ever faster."""

    def __init__(self) -> None:
        # The time over which the vertical force is averaged.
        self.block_time = 10.0  # s, chosen
        # By how much the climb rate may change in that time.
        self.rate_change = 5.0  # m/s, chosen
        # The gate, at 3 σ. A force that is further off is clipped by vibration, and shows no bias.
        self.gate = 9.0  # 1, statistics


class WheelsParameters:
    """A vehicle on wheels neither slides nor bounces."""

    def __init__(self) -> None:
        # The prior of the slant that a mounting done by eye leaves.
        self.slant_prior = 0.038  # rad, fitted
        # The prior of the distance from the vehicle's origin to the point that does not slide.
        self.axle_offset_prior = 0.3  # m, chosen
        # About a day. In this time, the load may change the vehicle by the next two values.
        self.change_time = 1e5  # s, chosen
        # That change of the slant.
        self.slant_change = 0.038  # rad, chosen
        # That change of the axle's offset.
        self.axle_offset_change = 0.038  # m, chosen
        # The prior of the velocity when the wheels take it up.
        self.velocity_prior = 10.0  # m/s, joint fit
        # The prior of the velocity, counted from zero again, when the wheels leave the ground.
        self.lifted_velocity_prior = 1.0  # m/s, chosen
        # The least noise of sliding and bouncing.
        self.noise = 0.023  # m/s·√s, joint fit
        # Their further noise for each m/s of speed.
        self.speed_noise = 0.003  # √s, fitted
        # The further noise of sliding for each rad/s of yaw rate, as a skid-steered robot's pivot wanders.
        self.skid_noise = 0.035  # m·√s, fitted
        # The correlation time of the product of the tilt's error and the velocity's.
        self.tilt_product_time = 0.048  # s, fitted
        # The correlation time of the product of the gyro bias's error and the velocity's.
        self.bias_product_time = 2.6  # s, joint fit
        # Past this gate a measurement counts for less.
        self.soft_gate = 4.5  # 1, chosen
        # One interval counts toward the mean chi-square with no more than this.
        self.largest_chi_square = 27.0  # 1, chosen
        # The memory of that mean.
        self.chi_square_memory = 0.85  # s, joint fit
        # Past this mean chi-square the wheels have left the ground.
        self.lifted_gate = 6.0  # 1, chosen
        # They have also left it if the cosine of the vehicle's tilt is under this, which is 45°.
        self.upright_cosine = 0.7  # 1, chosen
        # They are back once the vehicle accelerates sideways and upward by less than this.
        self.settled_acceleration = 0.5  # m/s², chosen
        # A bend at up to this speed explains more.
        self.bend_speed = 15.0  # m/s, chosen
        # The shortest time for which that must hold.
        self.shortest_wait = 0.95  # s, chosen
        # Each failure makes the wait this many times longer.
        self.wait_factor = 4.0  # 1, chosen
        # The longest wait.
        self.longest_wait = 60.0  # s, chosen
        # The memory with which the wait shortens again while the wheels hold.
        self.wait_memory = 26.0  # s, joint fit


class OdometryParameters:
    """The forward speed that the wheels report."""

    def __init__(self) -> None:
        # The prior of its scale error, from a tyre's wear and load.
        self.scale_prior = 0.02  # 1, chosen
        # About a day. In this time, the scale may change by the next value.
        self.change_time = 1e5  # s, chosen
        # That change of the scale.
        self.scale_change = 0.038  # 1, chosen
        # Its least noise.
        self.noise = 0.023  # m/s·√s, joint fit
        # Its further noise for each m/s² of acceleration, as odometry is filtered and late.
        self.delay_noise = 0.065  # s·√s, fitted
        # The gate, at 3 σ, past which the wheels slip.
        self.slip_gate = 9.0  # 1, statistics
        # After this much slip the speed is believed again, and the tilt is left as it is.
        self.longest_slip = 5.0  # s, chosen
        # How wrong the filter's forward velocity may be then.
        self.velocity_error_after_slip = 10.0  # m/s, chosen
        # The time without a reading after which the odometry is silent.
        self.timeout = 0.5  # s, chosen
        # Under this speed the vehicle stands.
        self.standstill_speed = 0.005  # m/s, chosen
        # Over this speed it drives.
        self.driving_speed = 0.05  # m/s, chosen
        # Under this yaw rate the wheels do not turn.
        self.standstill_yaw_rate = 0.002  # rad/s, chosen
        # Nor do they while its square is within this factor of the least that they have shown.
        self.turning_factor = 10.0  # 1, chosen
        # That least level counts only up to the readings' noise and this. A larger steady rate is a turn.
        self.largest_yaw_offset = 0.002  # rad/s, chosen
        # The memory of that square, and of that noise.
        self.yaw_memory = 1.0  # s, chosen
        # The likelihood ratio of rest to motion while the wheels turn.
        self.turning_ratio = 1e-4  # 1, chosen
        # The same while they show no speed. The vehicle may still turn on the spot.
        self.parked_ratio = 3.0  # 1, chosen
        # The same while a sound yaw rate shows no turn either.
        self.still_ratio = 100.0  # 1, chosen


class CruiseParameters:
    """Without odometry, a vehicle's speed varies about a cruising speed."""

    def __init__(self) -> None:
        # The prior of the cruising speed.
        self.prior = 10.0  # m/s, joint fit
        # The least noise of the speed.
        self.noise = 0.66  # m/s·√s, fitted
        # The correlation time of the speed's departure from the cruising speed.
        self.correlation_time = 45.0  # s, fitted
        # The memory of the peak of that departure.
        self.peak_memory = 26.0 / 3.0  # s, joint fit
        # After a start in motion, the speed has this walk.
        self.unseen_walk = 1.0  # m/s/√s, fitted
        # The time in which that walk fades.
        self.seeing_time = 60.0  # s, fitted
        # At this yaw rate it fades twice as fast.
        self.tight_bend = 0.07  # rad/s, chosen
        # The largest departure that counts as noise.
        self.largest_departure = 10.0  # m/s, joint fit


class ReadingNoiseParameters:
    """How the white noise of a heading or a velocity is learnt, for when it is more than it claims."""

    def __init__(self) -> None:
        # The number of readings that the estimate remembers.
        self.memory = 30.0  # readings, chosen
        # The first readings weigh no more than one in this many.
        self.least_memory = 6.0  # readings, chosen
        # One reading counts for no more than this many variances.
        self.wildest = 6.0  # 1, chosen
        # A reading under this share of the variance is quiet.
        self.quiet_share = 0.1  # 1, chosen
        # More quiet readings in a row than this show that a noisy spell has ended.
        self.quiet_readings = 4.0  # readings, chosen


class RepeatsParameters:
    """A solution that a driver sends more than once."""

    def __init__(self) -> None:
        # Past this time, which is a slow receiver's step, the same value is a new solution.
        self.longest_step = 1.1  # s, data sheet


class HeadingCheckParameters:
    """The cross-check of a heading with the gyro."""

    def __init__(self) -> None:
        # A span ends once the gyro has turned by this much.
        self.least_turn = 0.2  # rad, chosen
        # A span in which it may have turned by more than this cannot be judged.
        self.largest_turn = 2.5  # rad, chosen
        # Nor can one that is longer than this.
        self.longest_span = 5.0  # s, chosen
        # The share of a span's turn by which the two may differ, beside their noise.
        self.turn_share = 0.25  # 1, chosen
        # That noise counts with this many standard deviations.
        self.sigmas = 3.0  # 1, statistics
        # The time by which a sound heading may be later than its stamp.
        self.delay = 0.2  # s, chosen
        # So many spans that disagree leave the heading out, and so many that agree bring it back.
        self.most_doubts = 3.0  # spans, chosen
        # One repeated value is stuck once the gyro has turned by this much, beyond the noise.
        self.stuck_turn = 0.1  # rad, chosen
        # A pose's world is tilted if its tilt differs from the IMU's by more than this.
        self.largest_tilt_error = 0.26  # rad, chosen
        # The time for which that must last.
        self.tilted_time = 2.0  # s, chosen


class VelocityCheckParameters:
    """The cross-check of a velocity with the force. The unit `misfit` is a weighted sum of squares."""

    def __init__(self) -> None:
        # The least time over which a mean acceleration is taken.
        self.shortest_span = 1.4  # s, chosen
        # Across a longer silence than this, no readings are compared.
        self.longest_span = 5.0  # s, chosen
        # The error of the IMU's jolt.
        self.force_noise = 0.15  # m/s², chosen
        # The share of the jolts' squares that counts as noise. One span then adds at most 10 to a misfit.
        self.signal_share = 0.1  # 1, chosen
        # The memory of each fit.
        self.memory = 30.0  # s, chosen
        # The same while the velocity contradicts the IMU, so that it is soon back once it agrees.
        self.doubting_memory = 8.0  # s, chosen
        # That memory is shorter if the gyro may drift by this much in it.
        self.largest_drift_angle = 0.3  # rad, chosen
        # The time over which a correction of the tilt is let in.
        self.correction_memory = 20.0  # s, chosen
        # One fit is better than another if its misfit is less by this.
        self.margin = 14.0  # misfit, chosen
        # Past this misfit the velocity contradicts the IMU, even if no known fault fits.
        self.largest_misfit = 35.0  # misfit, chosen
        # The filter's north is wrong if a clear fit's differs from it by more than this.
        self.largest_north_error = 0.8  # rad, chosen
        # A reading is wild if it is this many variances from its neighbours.
        self.wild_gate = 25.0  # 1, chosen
        # The memory of the readings' noise.
        self.noise_memory = 30.0  # readings, chosen


class WheelCheckParameters:
    """The cross-check of the wheels with the gyro and a receiver."""

    def __init__(self) -> None:
        # A slower turn than this may be the gyro's bias.
        self.least_yaw_rate = 0.12  # rad/s, chosen
        # Wheels that read exactly zero are stuck once the gyro has turned by this much.
        self.stuck_turn = 0.5  # rad, chosen
        # The speeds of the wheels and of a receiver may differ by this.
        self.least_speed = 0.1  # m/s, chosen
        # They may differ further by this many standard deviations of the receiver.
        self.sigmas = 3.0  # 1, statistics
        # They may differ further by this share of the faster one.
        self.speed_share = 0.4  # 1, chosen
        # The time for which a larger difference must last.
        self.wrong_time = 3.0  # s, chosen


class VelocityNoiseParameters:
    """A receiver's real error."""

    def __init__(self) -> None:
        # The least noise of a reading. Even an exact one meets the errors of the filter's model.
        self.least_noise = 0.01  # m/s, chosen
        # A reading's further error for each m/s² of acceleration.
        self.smoothing_time = 0.1  # s, chosen
        # The time to each side of a reading over which that acceleration is taken.
        self.smoothing_span = 0.3  # s, chosen
        # The receiver's lag to allow for until it has been learnt.
        self.usual_lag = 0.2  # s, data sheet
        # The time for which readings share one slow error.
        self.correlation_time = 2.0  # s, chosen
        # The memory of that error's variance.
        self.memory = 50.0  # readings, chosen
        # One reading counts toward it with no more than this.
        self.largest_slow_error = 0.5  # m/s, chosen


class VelocityParameters:
    """A receiver's velocity in the world."""

    def __init__(self) -> None:
        # The prior of the time by which a reading is older than its stamp.
        self.lag_prior = 0.05  # s, data sheet
        # Readings that are closer in time than this share their errors, and add nothing.
        self.shortest_step = 0.045  # s, chosen
        # The time to each side of a reading over which the acceleration is taken.
        self.acceleration_span = 0.1  # s, chosen
        # A smaller acceleration than this shows no north.
        self.least_acceleration = 0.15  # m/s², chosen
        # The gate of the two horizontal axes together. Chance passes it once in 5000.
        self.gate = 17.0  # 1, statistics
        # The gate of the climb rate.
        self.climb_gate = 17.0  # 1, chosen
        # Until north is known, the gate of the change from one reading to the next.
        self.leap_gate = 17.0  # 1, statistics
        # The acceleration that a tilt error may hide from that test.
        self.hidden_acceleration = 2.0  # m/s², chosen
        # The prior of a velocity that has been set from one reading.
        self.seed_prior = 3.0  # m/s, chosen
        # So many wild readings in a row show that the filter is wrong, if they also last for the next value.
        self.lasting_readings = 3.0  # readings, chosen
        # The time for which they must last.
        self.lasting_time = 3.0  # s, chosen
        # If that happens again within this time, the readings have misled the filter.
        self.relapse_time = 60.0  # s, chosen
        # The tilt error to allow for then.
        self.misled_tilt = 0.1  # rad, chosen
        # The tilt error to allow for when readings that were right turn out to have gone wrong.
        self.faulty_tilt = 0.01  # rad, chosen
        # The memory of the mean innovation. That mean then has a standard deviation of 0.23 on each axis.
        self.innovation_memory = 10.0  # readings, chosen
        # Past this mean, in standard deviations of one innovation, the filter is sure of something wrong.
        self.largest_mean_innovation = 1.3  # 1, statistics
        # The tilt error to allow for then.
        self.doubted_tilt = 0.01  # rad, chosen
        # The variance of the gyro's bias to allow for then.
        self.doubted_bias_variance = 1e-5  # (rad/s)², chosen
        # The heading error to allow for then.
        self.doubted_heading = 0.1  # rad, chosen
        # For this time after it, a reading is fresh.
        self.fresh_time = 2.5  # s, chosen
        # The time without a reading for which the IMU always goes on alone.
        self.shortest_coast = 5.0  # s, chosen
        # The same while the tilt is well known. That is better than the assumptions that hold without an aid.
        self.longest_coast = 60.0  # s, chosen
        # The tilt is well known while its uncertainty is under this.
        self.coasting_tilt = 0.025  # rad, chosen
        # The noise with which the climb rate is taken for zero, when the readings have none.
        self.free_climb_noise = 3.0  # m/s·√s, chosen
        # Past this gate the speed shows that it is not rest.
        self.moving_gate = 25.0  # 1, statistics


class NorthParameters:
    """The turn to the velocity's world: first a complex number, then an angle."""

    def __init__(self) -> None:
        # The prior of each part of the number: the RMS of a cosine.
        self.prior = 0.7  # 1, statistics
        # The walk of the number.
        self.walk = 0.01  # 1/√s, chosen
        # The correlation time with which the bias's error turns the number, beyond what the model holds.
        self.bias_error_time = 1.0  # s, chosen
        # The number gives way to an angle once its direction is known this well.
        self.known_angle = 0.2  # rad, chosen
        # Noise cannot make the number larger than this. The readings are then not of this motion.
        self.largest_size = 1.6  # 1, chosen
        # The share of its variance that the number's size keeps when it is set to 1.
        self.size_variance_share = 1e-3  # 1, chosen
        # Past this uncertainty of the angle, the linear model takes its error for that of the sensors.
        self.rough_angle = 0.08  # rad, chosen
        # Past this uncertainty the angle is lost again.
        self.lost_angle = 0.7  # rad, chosen


class UnevennessParameters:
    """How the field differs from place to place. The unit `field` is the size of the Earth's field."""

    def __init__(self) -> None:
        # The time in motion between two looks at the field.
        self.look_time = 3.0  # s, chosen
        # The unevenness that the compass's own noise covers.
        self.usual = 0.04  # field, chosen
        # One look counts for no less than this.
        self.least = 0.003  # field, chosen
        # One look's spread counts for no more than this many times its change.
        self.largest_ratio = 50.0  # 1, chosen
        # The memory of the looks.
        self.memory = 120.0  # s, chosen
        # They count once they span this time.
        self.least_memory = 14.0  # s, chosen
        # The error's whole correlation time, over the time in which it changes by its own size.
        self.correlation_factor = 3.0  # 1, chosen
        # A reading may be further from the model by this many standard deviations of the unevenness.
        self.sigmas = 3.0  # 1, statistics
        # It counts for that with no more than this. More is no building, but a magnet or a machine.
        self.largest = 0.25  # field, chosen
        # The share of the field's bending that is left in its mean over one building.
        self.lasting_share = 0.25  # 1, chosen


class CompassParameters:
    """The magnetometer. The unit `field` is the size of the Earth's field."""

    def __init__(self) -> None:
        # The least time between updates. Heading is corrected over seconds, so more would only cost time.
        self.interval = 0.25  # s, chosen
        # The prior of a field that has not been measured yet.
        self.field_prior = 10.0  # field, chosen
        # The prior of the horizontal field when only its direction is taken afresh.
        self.direction_prior = 1.0  # field, chosen
        # The prior of the offset that a calibration leaves.
        self.iron_prior = 0.014  # field, fitted
        # The prior of the offset of a magnet or a payload.
        self.new_iron_prior = 1.0  # field, chosen
        # The prior of such an offset once it is adopted.
        self.adopted_iron_prior = 0.08  # field, joint fit
        # The prior of the time by which the magnetometer is behind the gyro.
        self.lag_prior = 0.018  # s, joint fit
        # The walk of the field's strength and dip, from place to place.
        self.shape_walk = 0.001  # field/√s, joint fit
        # The walk of the gyro's drift, which stands for its warm-up too.
        self.drift_walk = 1.5e-4  # rad/s/√s, fitted
        # The walk of the offset.
        self.iron_walk = 0.001  # field/√s, joint fit
        # The uncertainty at which that walk stops, as temperature changes the offset by no more.
        self.largest_iron_walk = 0.03  # field, chosen
        # Past this uncertainty nothing is known of the field, as after a long silence.
        self.unknown_field = 10.0  # field, chosen
        # After turning by this much, the sensor is in a new pose.
        self.new_pose_angle = 0.1  # rad, chosen
        # For how long one pose may teach the offset.
        self.pose_time = 120.0  # s, chosen
        # A smaller horizontal field than this shows no north.
        self.least_horizontal = 0.014  # field, joint fit
        # The noise of the readings. It is mostly the field's own unevenness.
        self.noise = 0.02  # field·√s, fitted
        # The time that the first readings count for.
        self.first_reading_time = 0.1  # s, chosen
        # The time that the readings count for when a new field or direction is taken from them.
        self.adopted_reading_time = 1.0  # s, chosen
        # The longest time that the readings of one update count for.
        self.longest_reading_time = 1.7  # s, joint fit
        # The memory of the mean square residual.
        self.residual_memory = 1.7  # s, joint fit
        # One residual counts toward that mean with no more than this.
        self.largest_residual = 0.08  # field, joint fit
        # The correlation time with which that residual and the tilt's error count as noise.
        self.residual_time = 2.6  # s, joint fit
        # The field's estimate is doubted again once the variance of its unevenness has grown by this factor.
        self.news_factor = 2.0  # 1, chosen
        # A reading that is this far from the model is disturbed.
        self.disturbance = 0.08  # field, joint fit
        # It may be further by this many standard deviations of the tilt.
        self.tilt_sigmas = 2.0  # 1, chosen
        # Its direction may be further by this many standard deviations of the heading.
        self.heading_sigmas = 3.0  # 1, statistics
        # After a disturbance, readings are used again once they have fitted for this time.
        self.resume_time = 0.5  # s, chosen
        # A disturbance is over after this time, since an offset seems to vanish at some headings.
        self.over_time = 20.0  # s, chosen
        # At rest, a field that is turned by more than this contradicts the gyro.
        self.turned_angle = 0.04  # rad, joint fit
        # Only the direction is new if strength and dip make less than this share of the change.
        self.shape_share = 0.2  # 1, chosen
        # The time for which a new direction must last, to be believed against the gyro.
        self.turned_time = 10.5  # s, joint fit
        # The rival model has told a field from an offset once its heading is known this well.
        self.known_heading = 0.08  # rad, joint fit
        # The time in motion after which a new offset is believed.
        self.new_iron_time = 1.7  # s, joint fit
        # In a field that seems uneven, the rival model must fit every reading this well.
        self.close_fit = 0.025  # field, chosen
        # The time in motion after which a new field is believed.
        self.new_field_time = 20.0  # s, chosen
        # The time in motion for which a rival must fit closely, to be believed in an uneven field.
        self.close_fit_time = 20.0  # s, chosen
        # The time in motion after which a new field is believed if the sensor hardly turns.
        self.unturned_field_time = 60.0  # s, chosen
        # The time after which the field from before such a change is believed again.
        self.returning_time = 2.0  # s, chosen


class TrueHeadingParameters:
    """A heading from a receiver, SLAM or motion capture."""

    def __init__(self) -> None:
        # The least noise of a reading. Even an exact one meets the errors of the filter's tilt.
        self.least_noise = 1e-3  # rad, chosen
        # The prior of the time by which a reading is older than its stamp.
        self.lag_prior = 0.02  # s, chosen
        # An error in a turn that a lag of up to this explains widens that prior.
        self.longest_lag = 0.5  # s, chosen
        # The time over which the rate is taken that shows this lag.
        self.rate_span = 0.1  # s, chosen
        # The error between the stamps of the heading and of the IMU.
        self.timing_error = 0.01  # s, chosen
        # Readings that are closer in time than this share their errors, and add nothing.
        self.shortest_step = 0.045  # s, chosen
        # The gate of a reading. Chance passes it once in 5000.
        self.gate = 14.0  # 1, statistics
        # The gate within which two wild readings agree with each other.
        self.agreement_gate = 14.0  # 1, statistics
        # So many wild readings that agree are a jump, if they also last for the next value.
        self.jump_readings = 3.0  # readings, chosen
        # The time for which they must last.
        self.jump_time = 1.0  # s, chosen
        # Until so many readings have been accepted, the first may have been the wild one.
        self.confirming_readings = 3.0  # readings, chosen
        # The memory of the mean innovation.
        self.innovation_memory = 10.0  # readings, chosen
        # Past this mean, in standard deviations of one innovation, the gyro drifts. By chance: 1 in 70000.
        self.largest_mean_innovation = 1.0  # 1, statistics
        # An error is taken to have built up by drift over no less than this time.
        self.shortest_drift_time = 2.6  # s, joint fit


class DriftParameters:
    """How the gyro's bias about up changes between rests."""

    def __init__(self) -> None:
        # The random walk of the bias on a vehicle, beside its trend.
        self.bias_walk = 2e-5  # rad/s/√s, chosen
        # The prior of that trend.
        self.trend_prior = 5e-6  # rad/s², chosen
        # Its memory: the time that a sensor takes to warm up.
        self.trend_memory = 600.0  # s, chosen
        # Past this uncertainty nothing is known of the bias.
        self.unknown_drift = 0.06  # rad/s, chosen
        # The gate, at 3 σ, past which a rest shows that the bias has stepped.
        self.step_gate = 9.0  # 1, statistics


class WarmUpParameters:
    """The trend of that bias, as successive rests show it."""

    def __init__(self) -> None:
        # The time between two steps of its filter.
        self.interval = 1.0  # s, chosen
        # A long rest is fused once in this time, in which the main filter forgets its last estimate.
        self.longest_rest = 20.0  # s, chosen
        # The trend is forgotten once the cosine of the tilt since the first rest is under this: 15°.
        self.upright_cosine = 0.966  # 1, chosen


class YawRateParameters:
    """The wheels' yaw rate, and the gyro's bias about up that it shows."""

    def __init__(self) -> None:
        # The time over which the gyro and the wheels are compared.
        self.block_time = 0.95  # s, chosen
        # The prior of the wheels' gain. A skid-steered robot may read twice the true rate.
        self.gain_prior = 0.7  # 1, chosen
        # The walk of the gain, with the angle turned.
        self.gain_walk = 0.003  # 1/√rad, chosen
        # Its further walk while the readings are past the gate.
        self.gain_step = 0.1  # 1/√rad, chosen
        # The gain is known once its uncertainty is under this.
        self.known_gain = 0.15  # 1, chosen
        # Working wheels have a larger gain than this.
        self.least_gain = 0.4  # 1, chosen
        # They have a smaller one than this.
        self.largest_gain = 4.0  # 1, chosen
        # The prior of the veer: wheels that differ by 1% and are half a metre apart.
        self.veer_prior = 0.02  # rad/m, chosen
        # The walk of the veer, with the way driven.
        self.veer_walk = 3e-5  # rad/m/√m, chosen
        # The least noise of the yaw rate.
        self.noise = 0.002  # rad/√s, chosen
        # Its further noise for each m/s of speed.
        self.speed_slip = 0.015  # rad·√s/m, chosen
        # Its further noise for each rad/s of yaw rate.
        self.turn_slip = 0.05  # √s, chosen
        # The time by which the wheels may be late.
        self.delay = 0.15  # s, chosen
        # Past this gate a measurement counts for less.
        self.soft_gate = 9.0  # 1, statistics
        # The memory of the factor by which these wheels are noisier than usual.
        self.noise_memory = 60.0  # s, chosen
        # The least such factor.
        self.least_noise_factor = 0.5  # 1, chosen
        # The largest such factor.
        self.largest_noise_factor = 100.0  # 1, chosen


class DeviationParameters:
    """The turn from the true heading to a compass's."""

    def __init__(self) -> None:
        # By how much that of a good compass differs from the given declination.
        self.good = 0.035  # rad, chosen
        # The same for a poor compass, or one with no declination given. It is as likely as a good one.
        self.poor = 0.3  # rad, chosen
        # By how much it varies with place and heading.
        self.error = 0.035  # rad, chosen
        # Its walk.
        self.walk = 3e-4  # rad/√s, chosen
        # The memory of its measured value.
        self.memory = 10.0  # s, chosen
        # A velocity teaches it while the variance of its north is within this factor of its best.
        self.good_north_ratio = 1.5  # 1, chosen


class HeadingParameters:
    """The gyro's own heading, and the choice among the sources of heading."""

    def __init__(self) -> None:
        # The uncertainty of the gyro's heading at the start.
        self.start_prior = 0.0031  # rad, joint fit
        # The share of the gyro's noise power that adds up in the heading. The rest stands for other errors.
        self.noise_share = 0.23  # 1, fitted
        # The scale error about up of a calibrated gyro. Nothing observes it, but it widens the published σ.
        self.least_scale_error = 0.0031  # 1, joint fit
        # The further scale error for each rad/s of the gyro's bias.
        self.scale_error_per_bias = 0.9  # s, fitted
        # The prior of that scale error where a true heading shows it.
        self.scale_prior = 0.02  # 1, data sheet
        # Its walk there.
        self.scale_walk = 1e-4  # 1/√s, chosen
        # The most drift that a source can show, beyond what the main filter allows for.
        self.largest_shown_drift = 0.05  # rad/s, joint fit
        # The memory of such a drift.
        self.shown_drift_memory = 10.5  # s, joint fit
        # It fades until it is this many times the drift that is still estimated.
        self.shown_drift_factor = 2.0  # 1, chosen
        # The main filter knows the drift better if the heading filter's variance is this many times its own.
        self.better_known_ratio = 1.5  # 1, chosen
        # The time without a reading after which the next best source takes over.
        self.outage_time = 3.0  # s, chosen
        # The error that a faulty source may leave after its lessons are undone.
        self.undone_error = 0.02  # rad, chosen
        # The heading and the velocity disagree if their norths differ by more than this.
        self.least_disagreement = 0.15  # rad, chosen
        # They may differ further by this many standard deviations.
        self.disagreement_sigmas = 3.0  # 1, statistics
        # The time for which that must last.
        self.disagreement_time = 5.0  # s, chosen


class OutputParameters:
    """Slewing, and the published covariance."""

    def __init__(self) -> None:
        # For this time after the start, the heading may jump.
        self.heading_jump_time = 3.0  # s, chosen
        # For this time after levelling, the tilt may jump.
        self.tilt_jump_time = 3.0  # s, chosen
        # The fastest correction of the heading.
        self.heading_slew_rate = 0.35  # rad/s, chosen
        # The time in which a small error of the heading is made good: twice that between compass updates.
        self.heading_slew_time = 0.8  # s, chosen
        # The usual fastest correction of the tilt.
        self.tilt_slew_rate = 0.086  # rad/s, fitted
        # Corrections of the tilt that pile up are also made good in this time.
        self.tilt_slew_time = 0.8  # s, chosen
        # The share of the tilt's variance that is published. Real motion has less slow content than the white
        # noise that stands for it, so the filter overrates its error.
        self.variance_share = 0.48  # 1, fitted
        # In a long turn, the tilt's error may be this many of the filter's variances more.
        self.turn_factor = 8.0  # 1, chosen
        # How far a stamp is from the time of its sample. This is published, and not corrected.
        self.timing_error = 0.0012  # s, fitted


class SmootherParameters:
    """What only the smoother needs."""

    def __init__(self) -> None:
        # The filter notices a gyro fault only seconds after it begins. Past this fault, it runs again.
        self.notable_fault = 0.02  # rad, chosen
        # The second run knows of a fault from about this time before.
        self.fault_lead = 5.0  # s, fitted
        # The gyro's scale error about up, where the gyro leads away from a source of heading.
        self.scale_error = 0.01  # 1, data sheet


class Parameters:
    """A whole set of values. The filter reads it, and never changes it."""

    def __init__(self, changes: Mapping[str, float]) -> None:
        """The values above, but for `changes`. Their names are like 'rest.force_noise'."""
        self.sensor = SensorParameters()
        self.interval = IntervalParameters()
        self.process_noise = ProcessNoiseParameters()
        self.gyro_bias = GyroBiasParameters()
        self.calibration = CalibrationParameters()
        self.activity = ActivityParameters()
        self.band_split = BandSplitParameters()
        self.headway = HeadwayParameters()
        self.alignment = AlignmentParameters()
        self.steadiness = SteadinessParameters()
        self.shaking = ShakingParameters()
        self.rest_rates = RestRatesParameters()
        self.stillness = StillnessParameters()
        self.rest_detector = RestDetectorParameters()
        self.rest = RestParameters()
        self.tilt_rate = TiltRateParameters()
        self.free_velocity = FreeVelocityParameters()
        self.climb = ClimbParameters()
        self.wheels = WheelsParameters()
        self.odometry = OdometryParameters()
        self.cruise = CruiseParameters()
        self.reading_noise = ReadingNoiseParameters()
        self.repeats = RepeatsParameters()
        self.heading_check = HeadingCheckParameters()
        self.velocity_check = VelocityCheckParameters()
        self.wheel_check = WheelCheckParameters()
        self.velocity_noise = VelocityNoiseParameters()
        self.velocity = VelocityParameters()
        self.north = NorthParameters()
        self.unevenness = UnevennessParameters()
        self.compass = CompassParameters()
        self.true_heading = TrueHeadingParameters()
        self.drift = DriftParameters()
        self.warm_up = WarmUpParameters()
        self.yaw_rate = YawRateParameters()
        self.deviation = DeviationParameters()
        self.heading = HeadingParameters()
        self.output = OutputParameters()
        self.smoother = SmootherParameters()
        for full_name, value in changes.items():
            group, _, name = full_name.partition('.')
            if not hasattr(getattr(self, group, None), name):
                raise ValueError(
                    f'{full_name} is no parameter of the filter: see parameters.py for the names'
                )
            setattr(getattr(self, group), name, value)


# The values that differ when the filter runs for the smoother. All are fitted. Live, an error must be mended
# before its cause is known, and a slow disturbance has no far side from which to see that it has passed.
SMOOTHING_CHANGES = {
    'process_noise.fault_rate': 2.25,
    'process_noise.aliased_share': 0.98,
    'free_velocity.body_velocity_walk': 0.14,
    'free_velocity.slow_time_per_speed': 11.2,
    'compass.iron_prior': 0.0063,
}
# The values that differ when the commands look for rest in a whole recording. There the bias may be of any
# size, since they are to find it, and a wrong guess at the start does no harm before the end corrects it.
SURVEY_CHANGES = {
    'sensor.largest_gyro_bias': 0.5,
    'rest_rates.faulty_share': 0.01,
    'steadiness.rate_widening': 30.0,
    'steadiness.force_widening': 30.0,
    'shaking.change_factor': 6.0,
    'rest_rates.usual_turn': 0.3,
    'rest_rates.gentle_share': 1.0,
    'rest_rates.first_step_share': 0.003,
    'stillness.odds': 1.0,
    'stillness.start_odds': 40.0,
    'stillness.usual_bend_time': 1e3,
    'shaking.loud_ratio': 1e-4,
    'shaking.tremor_ratio': 0.008,
    'shaking.calm_ratio': 0.01,
    'shaking.repeat_ratio': 0.0,
}
LIVE = Parameters({})
SMOOTHING = Parameters(SMOOTHING_CHANGES)
SURVEY = Parameters(SURVEY_CHANGES)

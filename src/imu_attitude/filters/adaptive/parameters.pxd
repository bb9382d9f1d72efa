cimport cython

@cython.final
cdef class SensorParameters:
    cdef public double gyro_noise, accel_noise, gyro_bias_walk, turn_noise, largest_gyro_bias

@cython.final
cdef class IntervalParameters:
    cdef public double length, accel_hold, noise_memory

@cython.final
cdef class ProcessNoiseParameters:
    cdef public double rate_noise, aliased_share, aided_aliased_share, acceleration_noise, tilt_product_time
    cdef public double fault_rate, largest_fault, fault_rise_memory, fault_fall_memory, hole_jolt
    cdef public double hole_acceleration, hole_acceleration_time, largest_missed_angle, clipped_share
    cdef public double clipped_peak_time, unknown_tilt, unknown_velocity, climb_memory

@cython.final
cdef class GyroBiasParameters:
    cdef public double raw_prior, trimmed_prior, calibrated_prior, moving_walk, largest_walk, fastest_trend
    cdef public double trend_memory, trend_time, significance, revealing_tilting, aided_tilting
    cdef public double sharp_variance, anchor_gate, doubt_after_aid, absurd_bias, largest_drift
    cdef public double largest_rawness

@cython.final
cdef class CalibrationParameters:
    cdef public double raw_accel_bias_prior, calibrated_accel_bias_prior, accel_lag_prior, gyro_scale_prior
    cdef public double gyro_skew_prior, skew_per_bias, change_time, accel_bias_change, gyro_matrix_change
    cdef public double least_rate, largest_fault, absurd_accel_bias, absurd_accel_lag, absurd_gyro_matrix

@cython.final
cdef class ActivityParameters:
    cdef public double memory, zero_rate_time, jolt_memory, agile_tilt_rate, rough_jolt, departure_memory
    cdef public double peak_memory, manoeuvre_factor, fastest_turn_speed, hidden_bias_share

@cython.final
cdef class BandSplitParameters:
    cdef public double bandwidth, leakage, slow_memory, quick_memory, drag_memory, least_drag

@cython.final
cdef class HeadwayParameters:
    cdef public double memory, least_turn, least_velocity, slow_speed

@cython.final
cdef class AlignmentParameters:
    cdef public double levelling_time, tilt_prior, velocity_prior, hand_over_time, force_memory
    cdef public double force_size_error, lost_tilt, leakage, lost_time, longest_manoeuvre, kept_size_share
    cdef public double lost_heading

@cython.final
cdef class SteadinessParameters:
    cdef public double steady_time, settled_time, rate_change, force_change, noise_gate, rate_widening
    cdef public double force_widening, fine_rate_change, scatter_gate, fastest_creep, standstill_factor
    cdef public double memory, scatter_memory, sway_time, quiet_scatter

@cython.final
cdef class ShakingParameters:
    cdef public double least_rate, least_force, change_factor, change_samples, faint_rate, faint_force, spread
    cdef public double quieter_spreads, standing_share, moving_memory, cruising_time, least_smooth_share
    cdef public double loud_ratio, tremor_ratio, usual_margin, calm_ratio, calm_margin, repeat_ratio
    cdef public double floor_memory

@cython.final
cdef class RestRatesParameters:
    cdef public double first_prior, faulty_share, usual_turn, gentle_share, least_spread, stable_share
    cdef public double most_stability, least_noise, warming_share, warming, oldest, repeat_share
    cdef public double continuing_share, step_share, step_time, usual_step, first_step_share

@cython.final
cdef class StillnessParameters:
    cdef public double gravity_share, odds, start_odds, shortest_stretch, shortest_stop, shortest_cruise
    cdef public double usual_bend_time, comparing_time, sure_probability, moving_probability, turning_ratio
    cdef public double look_time

@cython.final
cdef class RestDetectorParameters:
    cdef public double level_force, level_noise_gate, tilt_gate, largest_tilt, notable_turn
    cdef public double longest_acceleration

@cython.final
cdef class RestParameters:
    cdef public double force_noise, doubted_turn, rate_error_time, bias_step_gate, bias_step_time, force_gate
    cdef public double spoilt_gravity, tilt_prior

@cython.final
cdef class TiltRateParameters:
    cdef public double noise, correlation_time, least_yaw_rate, slope, tilt_error_time

@cython.final
cdef class FreeVelocityParameters:
    cdef public double drag_prior, body_velocity_prior, body_velocity_walk, largest_body_velocity
    cdef public double vehicle_walk, headway_walk, least_speed, most_speed, absurd_speed, speed_factor
    cdef public double peak_memory, acceleration_time, quick_time, slow_time_per_speed, least_quick_velocity
    cdef public double halving_fault, residual_rise_memory, residual_fall_memory, seeing_time
    cdef public double vehicle_seeing_time, unseen_speed, unseen_noise, unseen_walk

@cython.final
cdef class ClimbParameters:
    cdef public double block_time, rate_change, gate

@cython.final
cdef class WheelsParameters:
    cdef public double slant_prior, axle_offset_prior, change_time, slant_change, axle_offset_change
    cdef public double velocity_prior, lifted_velocity_prior, noise, speed_noise, skid_noise
    cdef public double tilt_product_time, bias_product_time, soft_gate, largest_chi_square, chi_square_memory
    cdef public double lifted_gate, upright_cosine, settled_acceleration, bend_speed, shortest_wait
    cdef public double wait_factor, longest_wait, wait_memory

@cython.final
cdef class OdometryParameters:
    cdef public double scale_prior, change_time, scale_change, noise, delay_noise, slip_gate, longest_slip
    cdef public double velocity_error_after_slip, timeout, standstill_speed, driving_speed
    cdef public double standstill_yaw_rate, turning_factor, largest_yaw_offset, yaw_memory, turning_ratio
    cdef public double parked_ratio, still_ratio

@cython.final
cdef class CruiseParameters:
    cdef public double prior, noise, correlation_time, peak_memory, unseen_walk, seeing_time, tight_bend
    cdef public double largest_departure

@cython.final
cdef class ReadingNoiseParameters:
    cdef public double memory, least_memory, wildest, quiet_share, quiet_readings

@cython.final
cdef class RepeatsParameters:
    cdef public double longest_step

@cython.final
cdef class HeadingCheckParameters:
    cdef public double least_turn, largest_turn, longest_span, turn_share, sigmas, delay, most_doubts
    cdef public double stuck_turn, largest_tilt_error, tilted_time

@cython.final
cdef class VelocityCheckParameters:
    cdef public double shortest_span, longest_span, force_noise, signal_share, memory, doubting_memory
    cdef public double largest_drift_angle, correction_memory, margin, largest_misfit, largest_north_error
    cdef public double wild_gate, noise_memory

@cython.final
cdef class WheelCheckParameters:
    cdef public double least_yaw_rate, stuck_turn, least_speed, sigmas, speed_share, wrong_time

@cython.final
cdef class VelocityNoiseParameters:
    cdef public double least_noise, smoothing_time, smoothing_span, usual_lag, correlation_time, memory
    cdef public double largest_slow_error

@cython.final
cdef class VelocityParameters:
    cdef public double lag_prior, shortest_step, acceleration_span, least_acceleration, gate, climb_gate
    cdef public double leap_gate, hidden_acceleration, seed_prior, lasting_readings, lasting_time
    cdef public double relapse_time, misled_tilt, faulty_tilt, innovation_memory, largest_mean_innovation
    cdef public double doubted_tilt, doubted_bias_variance, doubted_heading, fresh_time, shortest_coast
    cdef public double longest_coast, coasting_tilt, free_climb_noise, moving_gate

@cython.final
cdef class NorthParameters:
    cdef public double prior, walk, bias_error_time, known_angle, largest_size, size_variance_share
    cdef public double rough_angle, lost_angle

@cython.final
cdef class UnevennessParameters:
    cdef public double look_time, usual, least, largest_ratio, memory, least_memory, correlation_factor
    cdef public double sigmas, largest, lasting_share

@cython.final
cdef class CompassParameters:
    cdef public double interval, field_prior, direction_prior, iron_prior, new_iron_prior, adopted_iron_prior
    cdef public double lag_prior, shape_walk, drift_walk, iron_walk, largest_iron_walk, unknown_field
    cdef public double new_pose_angle, pose_time, least_horizontal, noise, first_reading_time
    cdef public double adopted_reading_time, longest_reading_time, residual_memory, largest_residual
    cdef public double residual_time, news_factor, disturbance, tilt_sigmas, heading_sigmas, resume_time
    cdef public double over_time, turned_angle, shape_share, turned_time, known_heading, new_iron_time
    cdef public double close_fit, new_field_time, close_fit_time, unturned_field_time, returning_time

@cython.final
cdef class TrueHeadingParameters:
    cdef public double least_noise, lag_prior, longest_lag, rate_span, timing_error, shortest_step, gate
    cdef public double agreement_gate, jump_readings, jump_time, confirming_readings, innovation_memory
    cdef public double largest_mean_innovation, shortest_drift_time

@cython.final
cdef class DriftParameters:
    cdef public double bias_walk, trend_prior, trend_memory, unknown_drift, step_gate

@cython.final
cdef class WarmUpParameters:
    cdef public double interval, longest_rest, upright_cosine

@cython.final
cdef class YawRateParameters:
    cdef public double block_time, gain_prior, gain_walk, gain_step, known_gain, least_gain, largest_gain
    cdef public double veer_prior, veer_walk, noise, speed_slip, turn_slip, delay, soft_gate, noise_memory
    cdef public double least_noise_factor, largest_noise_factor

@cython.final
cdef class DeviationParameters:
    cdef public double good, poor, error, walk, memory, good_north_ratio

@cython.final
cdef class HeadingParameters:
    cdef public double start_prior, noise_share, least_scale_error, scale_error_per_bias, scale_prior
    cdef public double scale_walk, largest_shown_drift, shown_drift_memory, shown_drift_factor
    cdef public double better_known_ratio, outage_time, undone_error, least_disagreement, disagreement_sigmas
    cdef public double disagreement_time

@cython.final
cdef class OutputParameters:
    cdef public double heading_jump_time, tilt_jump_time, heading_slew_rate, heading_slew_time, tilt_slew_rate
    cdef public double tilt_slew_time, variance_share, turn_factor, timing_error

@cython.final
cdef class SmootherParameters:
    cdef public double notable_fault, fault_lead, scale_error

@cython.final
cdef class Parameters:
    cdef readonly SensorParameters sensor
    cdef readonly IntervalParameters interval
    cdef readonly ProcessNoiseParameters process_noise
    cdef readonly GyroBiasParameters gyro_bias
    cdef readonly CalibrationParameters calibration
    cdef readonly ActivityParameters activity
    cdef readonly BandSplitParameters band_split
    cdef readonly HeadwayParameters headway
    cdef readonly AlignmentParameters alignment
    cdef readonly SteadinessParameters steadiness
    cdef readonly ShakingParameters shaking
    cdef readonly RestRatesParameters rest_rates
    cdef readonly StillnessParameters stillness
    cdef readonly RestDetectorParameters rest_detector
    cdef readonly RestParameters rest
    cdef readonly TiltRateParameters tilt_rate
    cdef readonly FreeVelocityParameters free_velocity
    cdef readonly ClimbParameters climb
    cdef readonly WheelsParameters wheels
    cdef readonly OdometryParameters odometry
    cdef readonly CruiseParameters cruise
    cdef readonly ReadingNoiseParameters reading_noise
    cdef readonly RepeatsParameters repeats
    cdef readonly HeadingCheckParameters heading_check
    cdef readonly VelocityCheckParameters velocity_check
    cdef readonly WheelCheckParameters wheel_check
    cdef readonly VelocityNoiseParameters velocity_noise
    cdef readonly VelocityParameters velocity
    cdef readonly NorthParameters north
    cdef readonly UnevennessParameters unevenness
    cdef readonly CompassParameters compass
    cdef readonly TrueHeadingParameters true_heading
    cdef readonly DriftParameters drift
    cdef readonly WarmUpParameters warm_up
    cdef readonly YawRateParameters yaw_rate
    cdef readonly DeviationParameters deviation
    cdef readonly HeadingParameters heading
    cdef readonly OutputParameters output
    cdef readonly SmootherParameters smoother

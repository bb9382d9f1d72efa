from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport alignment, free_motion, mems, states, steering
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.alignment cimport Alignment
from imu_attitude.filters.adaptive.calibration cimport Calibration
from imu_attitude.filters.adaptive.channel cimport Channel
from imu_attitude.filters.adaptive.free_motion cimport FreeMotion
from imu_attitude.filters.adaptive.ground cimport Ground
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.journal cimport Journal
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.low_pass cimport LowPass
from imu_attitude.filters.adaptive.priors cimport Priors
from imu_attitude.filters.adaptive.process_noise cimport ProcessNoise
from imu_attitude.filters.adaptive.rest cimport Rest
from imu_attitude.filters.adaptive.smoothing cimport Smoothing
from imu_attitude.filters.adaptive.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.steering cimport Steering
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.velocity_aid cimport VelocityAid
from imu_attitude.filters.estimator cimport Estimator

cdef double INTERVAL, CLIPPED_SHARE
cdef double TIMING_ERROR, REPORTED_SHARE

cdef class AdaptiveEstimator(Estimator):
    cdef readonly Kalman kalman
    cdef Strapdown strapdown
    cdef Channel gyro, accel
    cdef GyroBias bias
    cdef Calibration calibration
    cdef Priors priors
    cdef Activity activity
    cdef LowPass low_pass
    cdef ProcessNoise noise
    cdef Alignment alignment
    cdef Steadiness steady
    cdef Rest rest
    cdef FreeMotion free_motion
    cdef Ground ground
    cdef VelocityAid velocity
    cdef Steering steering
    cdef Journal journal
    cdef double unmodelled_variance
    cdef Smoothing smoothing
    cdef bint on_wheels, hears_heading
    cdef double age, accel_age, missed_angle, largest_bias
    cdef double[3] axis

    cdef void cut_journal(self)
    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void integrate_force(self, double dt, const double* accel, bint has_accel)
    cdef void finish_interval(self)
    cdef bint is_travelling(self)
    cdef void predict(self)
    cdef void judge_motion(self)
    cdef void observe(self)
    cdef void constrain_velocity(self)
    cdef void observe_receiver(self)
    cdef void recover_from_aid(self)
    cdef bint is_lost(self)
    cdef void start_afresh(self)
    cdef void correct(self)
    cdef void align(self, double dt, const double* accel)
    cdef void lose_tilt(self)
    cdef void allow_for_clipping(self, double dt, bint has_accel)
    cdef void widen_along_sensor_axis(self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t axis, double variance)
    cdef void interrupt(self, double seconds)
    cdef void observe_speed(self, double speed)
    cdef void observe_field(self, const double* field)
    cdef Py_ssize_t observe_heading(self, double heading, double variance, double age)
    cdef Py_ssize_t observe_velocity(self, const double* reading, double age)
    cdef void show_jump(self)
    cdef void report(self)

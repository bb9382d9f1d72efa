cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport error_model, states
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.cross_checks.velocity cimport VelocityCheck
from imu_attitude.filters.adaptive.parameters cimport Parameters, VelocityParameters
from imu_attitude.filters.adaptive.sources.antenna cimport Antenna
from imu_attitude.filters.adaptive.sources.north cimport North
from imu_attitude.filters.adaptive.sources.source cimport Source
from imu_attitude.filters.adaptive.sources.velocity_noise cimport VelocityNoise
from imu_attitude.filters.adaptive.sources.velocity_readings cimport VelocityReadings

cdef double NO_VALUE, NEVER
cdef object NONE, RELATIVE, ABSOLUTE

cdef class Velocity(Source):
    cdef VelocityParameters tuning
    cdef Strapdown strapdown
    cdef GyroBias bias
    cdef VelocityReadings pending
    cdef VelocityCheck check
    cdef North north
    cdef Antenna antenna
    cdef VelocityNoise noise
    cdef Py_ssize_t lag_state, velocity_resets, wild_count, wild_run
    cdef object hold
    cdef bint needs_seed, shows_motion, has_misled, was_never_right
    cdef double speed, speed_stddev, last_time, accepted_at, climb_accepted_at, failed_at, wild_since
    cdef double[3] last_reading
    cdef double[2] mean_innovation

    cdef void reset(self)
    cdef bint is_heard(self)
    cdef bint is_active(self)
    cdef bint is_fresh(self)
    cdef bint is_seeking_north(self)
    cdef bint carries_origin(self)
    cdef bint is_travelling(self)
    cdef bint shows_heading(self)
    cdef void take(
        self, const double* reading, double variance, double climb_variance, double time, double now
    )
    cdef void track(self, double now)
    cdef void notice_velocity_reset(self)
    @cython.locals(held_velocity='double[3]', arm_velocity='double[3]')
    cdef void propagate(self, double gyro_psd, bint is_travelling)
    cdef void update_status(self)
    @cython.locals(relative='double[3]', measured='double[3]', expected='double[3]', acceleration='double[3]')
    cdef void model(
        self, Py_ssize_t index, Py_ssize_t first_axis, Py_ssize_t end_axis, double variance, Measurement out
    )
    cdef double true_time(self, Py_ssize_t index)
    cdef void free_climb_model(self, Measurement out)
    cdef void fuse(self, bint is_rolling)
    cdef void seed(self, Py_ssize_t index)
    cdef void seed_axis(self, Py_ssize_t index, Py_ssize_t axis)
    cdef void remember(self, Py_ssize_t index)
    @cython.locals(step=double, is_settled=bint)
    cdef void fuse_reading(self, Py_ssize_t index)
    cdef bint is_leap(self, Py_ssize_t index, double variance)
    cdef void seek_north(self, Py_ssize_t index)
    cdef void watch_mean_innovation(self)
    cdef void reject(self, double time, bint is_repeat)
    cdef double real_share(self)
    cdef bint passes_check(self, Py_ssize_t index)
    cdef void admit_being_misled(self)
    cdef double true_speed(self)
    @cython.locals(acceleration='double[3]')
    cdef double acceleration_size(self, Py_ssize_t index, double span)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.channel cimport Channel
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, STEADY_SECONDS, WINDOW, RATE_CHANGE, FORCE_CHANGE, NOISE_ALLOWANCE, VIBRATION_FACTOR
cdef double STANDSTILL_FACTOR, LARGEST_BIAS, BIAS_SIGMAS, SURPRISE_SECONDS, BIAS_TOLERANCE, BIAS_DRIFT
cdef double ENDED_SHARE, SLOW_TURN, RATE_NOISE, FORCE_NOISE, TILT_TOLERANCE, PATIENCE, PATIENCE_IF_GROWN
cdef double PATIENCE_IF_UNTURNED, UNTURNED

@cython.final
cdef class Rest:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Channel gyro, accel
    cdef double[3] rate, force, offset, up, known_bias
    cdef double steady_seconds, conflict, known_gravity, seconds_since, turned_since
    cdef bint at_rest, has_rested, turning, holds_tilt, began, stopped, tilt_is_wrong

    cdef void update(self, bint standstill, bint driving, bint learning)
    cdef void follow_signals(self, double seconds, double widening)
    cdef bint is_still(self, bint learning)
    cdef bint is_bias(self, double tolerance, bint learning)
    cdef bint has_moved(self)
    cdef bint is_near(self, const double* bias, double tolerance, double turn)
    cdef double lean(self)
    cdef double growth(self)
    cdef bint is_unturned(self)
    cdef double patience(self)
    cdef void observe(self, bint learning)
    cdef void observe_bias(self, Py_ssize_t axis)

cdef bint has_changed(Channel channel, const double* mean, double change)

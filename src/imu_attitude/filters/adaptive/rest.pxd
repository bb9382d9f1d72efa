cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport alignment, averages, mems, states, steadiness
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, FORCE_NOISE

@cython.final
cdef class Rest:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef GyroBias bias
    cdef Steadiness steady
    cdef double[3] offset, known_force
    cdef bint at_rest, began, gave_way, has_rested, tilt_is_wrong, knows_force, has_turned
    cdef double acceleration, conflict, seconds_since, turned_since

    cdef void restart(self)
    cdef void update(self, bint standstill)
    @cython.locals(variance=double)
    cdef bint rate_is_bias(self, bint was_at_rest)
    cdef bint turn_has_ended(self)
    cdef void judge_force(self, bint standstill)
    cdef double lean(self)
    cdef bint is_adrift(self)
    cdef bint contradicts_calibration(self)
    cdef bint bias_spoils_gravity(self)
    cdef void observe(self)
    cdef void sense_force(self, Py_ssize_t axis)
    cdef void observe_bias(self, Py_ssize_t axis)

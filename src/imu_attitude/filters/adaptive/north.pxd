cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport states
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.kalman cimport Kalman

cdef double TURN_PRIOR, TURN_WALK, DRIFT_TIME, KNOWN_ANGLE, LOST_ANGLE, ROUGH_ANGLE, LARGEST_SIZE, LAG_PRIOR

@cython.final
cdef class North:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Py_ssize_t turn, angle, lag
    cdef bint is_aligned

    cdef void begin(self)
    cdef void forget(self)
    cdef void to_frame(self, double x, double y, double* out)
    cdef void to_world(self, const double* vector, double* out)
    cdef void sense_turned(self, Py_ssize_t axis, double x, double y)
    cdef void add_to_velocity(self, double x, double y)
    cdef void propagate(self, double gyro_density, bint travelling, double x, double y)
    cdef double variance(self)
    cdef bint is_rough(self)
    cdef bint is_lost(self)
    cdef void try_to_align(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport mems, states
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.model_reduction cimport ModelReduction

cdef double SKEW_PER_BIAS, DRIFT_TIME

@cython.final
cdef class Calibration:
    cdef Kalman kalman
    cdef ModelReduction grades
    cdef double[3] distance
    cdef double rawness

    cdef void restart(self)
    cdef void wander(self, double seconds)
    cdef void drift(self, Py_ssize_t first, Py_ssize_t count, double prior, double seconds)
    cdef void allow_for_raw_gyro(self, double rawness)
    cdef void reduce(self)
    cdef double doubtful_turn(self, const double* turn_sum)
    cdef bint is_absurd(self)
    cdef double doubt(self)

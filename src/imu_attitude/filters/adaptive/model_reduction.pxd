cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.kalman cimport Kalman

@cython.final
cdef class ModelReduction:
    cdef Kalman kalman
    cdef Py_ssize_t first, count
    cdef double[2] variances, weights
    cdef double[18] inverses
    cdef double[6] pulls
    cdef double[3] pull
    cdef double[9] gain, matrix

    cdef void weigh(self, const double* distance, double prior_variance)
    cdef double log_odds(self, Py_ssize_t h, const double* distance, double prior_variance)
    cdef void shift(self)
    cdef double shrinkage(self, Py_ssize_t row, Py_ssize_t column)
    cdef double typical_variance(self, const double* direction)

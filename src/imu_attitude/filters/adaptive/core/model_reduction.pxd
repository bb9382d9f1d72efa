cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.core.kalman cimport Kalman

@cython.final
cdef class ModelReduction:
    cdef Kalman kalman
    cdef Py_ssize_t first, grades
    cdef double[sizes.MOST_GRADES] variances, log_odds, probabilities
    cdef double[sizes.MOST_GRADES][3][3] inverses
    cdef double[sizes.MOST_GRADES][3] adjoints
    cdef double[3] adjoint
    cdef double[3][3] adjoint_covariance

    cdef void weigh(self, const double* distance, double prior_variance)
    cdef void weigh_grade(self, Py_ssize_t grade, const double* distance, double prior_variance)
    cdef void mix(self)
    cdef void shift(self, double* correction)
    cdef double shrinkage(self, Py_ssize_t row, Py_ssize_t column)
    @cython.locals(cross_covariance='double[3]')
    cdef double typical_variance(self, const double* direction)

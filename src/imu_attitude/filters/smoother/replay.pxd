cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator

cdef Py_ssize_t STEPS, SECONDS, START, BIAS, MATRIX, CLOSING, PUBLISHED_BIAS, COVARIANCE, AT_REST, IS_DISTURBED

cdef class Replay(Estimator):
    cdef double[:, ::1] intervals
    cdef Py_ssize_t index, steps_left
    cdef double elapsed
    cdef double[35] row
    cdef double[4] integral, turn

    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void begin_interval(self)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator

cdef class Replay(Estimator):
    cdef double[:] steps, seconds, rest_flags, disturbed_flags
    cdef double[:, :] filter_biases
    cdef double[:, :, :] filter_matrices
    cdef double[:, ::1] starts, closings, biases, covariances
    cdef Py_ssize_t row, steps_left
    cdef double elapsed
    cdef double[3] filter_bias
    cdef double[3][3] filter_matrix
    cdef double[4] integral

    @cython.locals(rate='double[3]', increment='double[4]', closing='double[4]')
    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void begin_row(self)

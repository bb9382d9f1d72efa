cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes

cdef class Jacobian:
    cdef Py_ssize_t rows
    cdef Py_ssize_t[sizes.MOST_ROWS] lengths
    cdef Py_ssize_t[sizes.MOST_ROWS][sizes.MOST_ENTRIES] columns
    cdef double[sizes.MOST_ROWS][sizes.MOST_ENTRIES] coefficients

    cdef void clear(self)
    cdef void begin_row(self)
    cdef void add(self, Py_ssize_t state, double coefficient)
    cdef void add_vector(self, Py_ssize_t first, double factor, const double* vector)

@cython.final
cdef class Measurement(Jacobian):
    cdef double[sizes.MOST_ROWS] residuals, variances

    cdef void begin_residual(self, double residual, double variance)

@cython.final
cdef class Transition(Jacobian):
    cdef Py_ssize_t[sizes.MOST_ROWS] targets

    cdef void begin_change(self, Py_ssize_t state)

cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport tape
from imu_attitude.filters.adaptive.tape cimport Tape

cdef Py_ssize_t MOST_STATES, MOST_MOVING, MOST_TERMS, LONGEST_RECORD

@cython.final
cdef class Kalman:
    cdef readonly Py_ssize_t size, moving, terms
    cdef double[36] value, error, correction, link, first_link
    cdef readonly double[1296] covariance
    cdef double[12] held
    cdef Tape tape
    cdef double[180] change
    cdef Py_ssize_t[48] term_rows, term_columns
    cdef double[144] term_factors

    cdef Py_ssize_t grow(self, Py_ssize_t count)
    cdef double variance(self, Py_ssize_t state)
    cdef double variance_along(self, Py_ssize_t first, const double* direction)
    cdef void widen(self, Py_ssize_t first, Py_ssize_t count, double variance)
    cdef void wander(self, Py_ssize_t first, Py_ssize_t count, double variance, double prior)
    cdef void widen_along(self, Py_ssize_t first, Py_ssize_t count, const double* direction, double variance)
    cdef void correlate(self, Py_ssize_t first, Py_ssize_t second, double covariance)
    cdef void forget(self, Py_ssize_t first, Py_ssize_t count, double variance)
    cdef void reset(self, Py_ssize_t first, Py_ssize_t count, double stddev)
    cdef void scale(self, Py_ssize_t state, double factor)
    cdef void couple(self, Py_ssize_t row, Py_ssize_t first, double x, double y, double z)
    cdef void couple_one(self, Py_ssize_t row, Py_ssize_t state, double factor)
    cdef void advance(self)
    cdef void sense(self, Py_ssize_t first, double x, double y, double z)
    cdef void sense_one(self, Py_ssize_t state, double factor)
    cdef double spread(self)
    cdef double innovation(self, double residual)
    cdef void observe(self, double residual, double variance)
    cdef void observe_pair(self, Py_ssize_t index, double residual, double variance)
    cdef void take(self, double residual, double variance)
    cdef void add_to(self, Py_ssize_t state)
    cdef void discard(self)
    cdef void hold(self, Py_ssize_t first)
    cdef void release(self, Py_ssize_t first)
    cdef void propose(self)
    cdef void commit(self)
    cdef void probe(self, double value, bint with_variance)
    cdef void record_one(self, Py_ssize_t kind, Py_ssize_t first, double x, double y, double z)
    cdef void record(self, Py_ssize_t kind, double first, double second)
    cdef void keep_term(self, Py_ssize_t first, double x, double y, double z)
    cdef double measure(self, const double* vector)

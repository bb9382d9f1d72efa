cimport cython

cdef int MOST_STATES, MOST_MOVING, MOST_TERMS

@cython.final
cdef class Kalman:
    cdef readonly int size, moving, terms
    cdef readonly double[32] value, error, link
    cdef readonly double[1024] covariance
    cdef readonly double[192] change
    cdef readonly int[48] term_rows, term_columns
    cdef readonly double[144] term_factors

    cdef double variance(self, int state)
    cdef double variance_along(self, int first, const double* direction)
    cdef void widen(self, int first, int count, double variance)
    cdef void widen_along(self, int first, int count, const double* direction, double variance)
    cdef void forget(self, int first, int count, double variance)
    cdef void scale(self, int state, double factor)
    cdef void couple(self, int row, int first, double x, double y, double z)
    cdef void advance(self)
    cdef void sense(self, int first, double x, double y, double z)
    cdef void sense_one(self, int state, double factor)
    cdef double spread(self)
    cdef double innovation(self, double residual)
    cdef void observe(self, double residual, double variance)
    cdef void discard(self)
    cdef void commit(self)
    cdef void keep_term(self, int first, double x, double y, double z)
    cdef double measure(self, const double* vector)

cimport cython

cdef double FEWEST_SAMPLES, MOST_SAMPLES, MOST_CORRELATION, MOST_WANDER, LEAST_JITTER, OUTLIER
cdef int MOST_OUTLIERS

@cython.final
cdef class SteadyRate:
    cdef double count, period, lead, deviation, deviation_size, deviation_square, lead_square, deviation_product
    cdef bint is_jitter
    cdef int outliers

    cdef void restart(self)
    cdef void follow(self, double step)

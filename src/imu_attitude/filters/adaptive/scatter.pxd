cimport cython

cdef double MEMORY, WILDEST, QUIET_READINGS, QUIET_SHARE

@cython.final
cdef class Scatter:
    cdef double variance, count, quiet

    cdef double noise(self, double claimed)
    cdef void follow(self, double difference_square, double spread, double claimed)

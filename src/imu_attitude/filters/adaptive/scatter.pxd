cimport cython

cdef double MEMORY, WILDEST

@cython.final
cdef class Scatter:
    cdef double variance, count

    cdef double noise(self, double claimed)
    cdef void follow(self, double difference_square, double spread, double claimed)

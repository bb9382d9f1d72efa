cimport cython

cdef double NO_VALUE, FASTEST_TURN

@cython.final
cdef class Gyroscope:
    cdef readonly double scale
    cdef readonly long long rejected_count
    cdef double[3] value
    cdef double[3] angle

    cdef bint take(self, double x, double y, double z)
    cdef void integrate(self, double dt)

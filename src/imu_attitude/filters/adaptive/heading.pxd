cimport cython
from libc cimport math

cdef double FULL_TURN, FASTEST_SLEW, SLEW_TIME

@cython.final
cdef class Heading:
    cdef double angle, target, rate, cosine, sine

    cdef void aim(self, double target, double drift)
    cdef void snap(self, double target)
    cdef double error(self)
    cdef void advance(self, double dt)
    cdef void refresh(self)
    cdef void apply(self, const double* q, double* out)

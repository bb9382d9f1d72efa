cimport cython
from libc cimport math

@cython.final
cdef class RotationFit:
    cdef double signal_share, squares, dot, cross

    cdef void clear(self)
    cdef void add(self, const double* first, const double* second, double variance, double kept)
    cdef double misfit(self)
    cdef double angle(self)

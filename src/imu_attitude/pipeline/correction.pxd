cimport cython
from libc cimport math

@cython.final
cdef class Correction:
    cdef readonly double[3] offset
    cdef readonly double[9] matrix
    cdef readonly bint is_needed
    cdef readonly double gain

    cdef void apply(self, double* out)
    @cython.locals(best=int, i=int)
    cdef int axis_of(self, int given)

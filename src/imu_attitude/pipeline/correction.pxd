cimport cython

@cython.final
cdef class Correction:
    cdef readonly double[3] offset
    cdef readonly double[9] matrix
    cdef readonly bint is_needed

    cdef void apply(self, double* out)

cimport cython

from imu_attitude.filters.adaptive cimport tape

cdef Py_ssize_t SIZE

@cython.final
cdef class Adjoint:
    cdef double[36] vector, product, row
    cdef double[1296] matrix, old
    cdef Py_ssize_t size, probes
    cdef double[::1] data
    cdef double[:, ::1] results

    @cython.locals(kind=Py_ssize_t, terms=Py_ssize_t, first=Py_ssize_t)
    cdef void rewind(self, Py_ssize_t end)
    cdef Py_ssize_t whole(self, Py_ssize_t place)
    cdef double dot(self, Py_ssize_t start, const double* vector)
    cdef double multiply(self, Py_ssize_t start)
    cdef void probe(self, Py_ssize_t start)
    @cython.locals(term=Py_ssize_t)
    cdef void observe(self, Py_ssize_t start, Py_ssize_t first, Py_ssize_t terms)
    @cython.locals(term=Py_ssize_t)
    cdef void advance(self, Py_ssize_t first, Py_ssize_t terms)
    @cython.locals(term=Py_ssize_t, kept=Py_ssize_t, source=Py_ssize_t, target=Py_ssize_t)
    cdef void add_rows(self, Py_ssize_t first, Py_ssize_t terms)
    cdef void scale(self, Py_ssize_t state, double factor)

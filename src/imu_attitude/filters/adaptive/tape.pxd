cimport cython

cdef Py_ssize_t OBSERVE, ADVANCE, SCALE, PULL, PROBE, FIRST_CHUNK, LARGEST_CHUNK

@cython.final
cdef class Tape:
    cdef list full
    cdef double[::1] data
    cdef Py_ssize_t used

    cdef void reserve(self, Py_ssize_t count)
    cdef void put(self, double number)
    cdef void put_many(self, const double* numbers, Py_ssize_t count)

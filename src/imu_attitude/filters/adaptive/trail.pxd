cimport cython

cdef Py_ssize_t LENGTH
cdef double SPACING

@cython.final
cdef class Trail:
    cdef double[1024] entries
    cdef Py_ssize_t count

    cdef Py_ssize_t slot(self, Py_ssize_t back)
    cdef Py_ssize_t length(self)
    cdef void add(self, double time, const double* values)
    cdef bint reaches(self, double time)
    cdef void read(self, double time, double* out)
    cdef void shift(self, Py_ssize_t axis, double now, double step, double slope, double bend)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes

cdef double SPACING, REACH

@cython.final
cdef class Trail:
    cdef double[sizes.TRAIL_LENGTH] times
    cdef double[sizes.TRAIL_LENGTH][3] values
    cdef Py_ssize_t newest, length

    cdef void clear(self)
    cdef Py_ssize_t place(self, Py_ssize_t back)
    cdef void add(self, double time, const double* values)
    cdef bint reaches(self, double time)
    cdef void read(self, double time, double* out)
    cdef void shift(self, Py_ssize_t axis, double now, double step, double slope, double curve)

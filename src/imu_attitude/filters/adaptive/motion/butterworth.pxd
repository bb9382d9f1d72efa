cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport averages

@cython.final
cdef class Butterworth:
    cdef double bandwidth
    cdef double[3] quick, ahead, slow_rate

    cdef void reset(self)
    cdef double longest_step(self)
    cdef void step(self, Py_ssize_t axis, double change, double seconds)

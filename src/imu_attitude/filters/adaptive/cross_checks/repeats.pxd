cimport cython

from imu_attitude.filters.adaptive.parameters cimport Parameters, RepeatsParameters

cdef double NO_VALUE

@cython.final
cdef class Repeats:
    cdef RepeatsParameters tuning
    cdef double x, y, first_time, counted_time, seconds

    cdef bint counts(self, double x, double y, double time)

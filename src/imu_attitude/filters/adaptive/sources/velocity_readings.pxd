cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.cross_checks.repeats cimport Repeats
from imu_attitude.filters.adaptive.parameters cimport Parameters, VelocityParameters

cdef double NEVER

@cython.final
cdef class VelocityReadings:
    cdef VelocityParameters tuning
    cdef Repeats repeats
    cdef Py_ssize_t count
    cdef double[sizes.MOST_PENDING][3] values
    cdef double[sizes.MOST_PENDING] variances, climb_variances, times, arrivals
    cdef bint[sizes.MOST_PENDING] are_repeats
    cdef double newest_time, newest_arrival

    cdef void add(self, const double* value, double variance, double climb_variance, double time, double now)
    cdef bint is_repeating(self)
    cdef double lateness(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport DeviationParameters, Parameters

cdef double UNKNOWN

@cython.final
cdef class Deviation:
    cdef DeviationParameters tuning
    cdef double expected, measured, memory, measured_variance, angle, variance

    cdef void reset(self)
    @cython.locals(is_good=bint, walk=double)
    cdef void learn(self, double apart, double variance, double seconds, bint is_told, bint is_measured)
    cdef void weigh(self)

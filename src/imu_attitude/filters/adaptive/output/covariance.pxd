cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.motion.motion cimport Motion
from imu_attitude.filters.adaptive.output.slew cimport Slew
from imu_attitude.filters.adaptive.parameters cimport OutputParameters, Parameters

cdef double UNKNOWN

@cython.final
cdef class PublishedCovariance:
    cdef OutputParameters tuning
    cdef InertialFilter inertial
    cdef Motion motion
    cdef Slew slew
    cdef double unmodelled_variance

    cdef bint update(self, bint is_travelling, double heading_variance, bint has_north, double* out)
    cdef double find_unmodelled_variance(self, bint is_travelling)
    @cython.locals(in_a_turn=double)
    cdef double find_slow_tilt_square(self)

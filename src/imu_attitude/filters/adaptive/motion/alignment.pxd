cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport AlignmentParameters, Parameters

cdef double GRAVITY, HAND_OVER_TIMES
cdef object LEVELLING, HANDING_OVER, ALIGNED

@cython.final
cdef class Alignment:
    cdef AlignmentParameters tuning
    cdef InertialFilter inertial
    cdef Strapdown strapdown
    cdef double[3] force_sum, recent_force
    cdef double[2] output_tilt
    cdef object phase
    cdef double levelling_seconds_left, seconds_since_levelling, astray_seconds, astray_square

    cdef void reset(self)
    cdef bint is_levelling(self)
    @cython.locals(orientation='double[4]')
    cdef void level_first(self, const double* accel)
    cdef void level(self, double dt)
    cdef void forget_tilt(self)
    cdef void update(self)
    cdef void hand_over(self, bint is_measured)
    cdef double sustained_acceleration_square(self)
    cdef void judge_tilt(self, double quick_velocity_square)
    @cython.locals(kept_size=bint, is_trusted=bint)
    cdef bint is_lost(self, double size_error)
    cdef double doubted_tilt_square(self)
    cdef bint is_too_uncertain(self, double tilt_variance)
    cdef double lost_heading_variance(self)

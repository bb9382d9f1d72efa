cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems, states
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, SECONDS, TILT_PRIOR, VELOCITY_PRIOR, SETTLING_TIME, LOST_ANGLE

@cython.final
cdef class Alignment:
    cdef Strapdown strapdown
    cdef double[3] total, force
    cdef double[2] lean
    cdef double seconds_left, seconds_since, lost_seconds
    cdef bint is_handing_over

    cdef void begin(self)
    cdef void add(self, double dt)
    cdef void update(self)
    cdef void hand_over(self, bint is_measured)
    cdef double sustained_square(self)
    cdef bint is_lost(self, double quick_square)

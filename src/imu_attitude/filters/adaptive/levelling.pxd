cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, SECONDS, TILT_PRIOR, VELOCITY_PRIOR, FORCE_MEMORY, LOST_COSINE, SWING_ALLOWANCE
cdef double PLAIN_COSINE, SETTLING_SECONDS, SETTLING_COSINE

@cython.final
cdef class Levelling:
    cdef Strapdown strapdown
    cdef double[3] total, force
    cdef double seconds_left, lost_seconds, seconds_since

    cdef void begin(self)
    cdef void add(self, double dt)
    cdef bint is_lost(self, double swing)

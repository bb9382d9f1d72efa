cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems, states
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.model_reduction cimport ModelReduction
from imu_attitude.filters.adaptive.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double TRIMMED_BIAS, CALIBRATED_BIAS, FASTEST_WARMING, MOVING_WALK
cdef double SIGNIFICANCE, REVEALING_TILT

@cython.final
cdef class GyroBias:
    cdef Strapdown strapdown
    cdef Steadiness steady
    cdef Kalman kalman
    cdef ModelReduction grades
    cdef bint learning
    cdef double[3] anchor, trend, estimate, established, distance
    cdef double prior_variance, tilting, withheld
    cdef double[9] covariance

    cdef void restart(self, bint blames_aid)
    cdef void wander(self)
    cdef void reduce(self, bint at_rest, double tilt_rate_square)
    cdef void move_anchor(self)
    cdef void withhold_vertical(self)
    cdef double vertical_variance(self)
    cdef double typical_drift(self)
    cdef double possible_drift(self)
    cdef double rawness(self)
    cdef void reveal(self)
    cdef void go_back(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport mems
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double SCALE_PER_BIAS, NOISE_SHARE

@cython.final
cdef class Drift:
    cdef Strapdown strapdown
    cdef GyroBias bias
    cdef double variance, turned, steady_turn, steady_variance
    cdef double[3] covariance

    cdef void update(self, double gyro_density, bint is_steady)
    cdef double take_back(self)
    cdef double total_variance(self)

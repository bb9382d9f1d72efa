cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double DOUBT_SECONDS

@cython.final
cdef class RemainingDrift:
    cdef Strapdown strapdown
    cdef GyroBias gyro_bias
    cdef double[3] up, bias
    cdef double least

    cdef void start(self)
    cdef double variance(self)
    cdef void allow(self, double drift)
    cdef void follow(self, Kalman kalman, Py_ssize_t state, double seconds)

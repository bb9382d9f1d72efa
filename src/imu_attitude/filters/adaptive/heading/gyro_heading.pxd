cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading.warm_up cimport WarmUp
from imu_attitude.filters.adaptive.heading.yaw_rate cimport YawRate
from imu_attitude.filters.adaptive.motion.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.parameters cimport HeadingParameters, Parameters

cdef double UNKNOWN

@cython.final
cdef class GyroHeading:
    cdef Steadiness steadiness
    cdef HeadingParameters tuning
    cdef GyroBias bias
    cdef YawRate yaw_rate
    cdef readonly WarmUp warm_up
    cdef Strapdown strapdown
    cdef double[3] bias_covariance
    cdef double drift_turn, drift_variance, missed_variance, total_turn, steady_turn, steady_variance

    cdef void reset(self, double variance)
    cdef void forget_steady_time(self)
    cdef double drift(self)
    cdef double drift_stddev(self)
    cdef void update(self, double gyro_psd, bint is_steady, bint surely_rests)
    cdef void add_missed_turn(self, double variance)
    cdef double take_back(self)
    cdef double rate_at_rest(self)
    cdef double variance(self)

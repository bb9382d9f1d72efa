cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.motion.channel cimport Channel
from imu_attitude.filters.adaptive.parameters cimport Parameters, SensorParameters, SteadinessParameters

@cython.final
cdef class Steadiness:
    cdef SensorParameters sensor
    cdef SteadinessParameters tuning
    cdef Channel gyro, accel
    cdef double seconds, scatter, interval_variance, rate_variance
    cdef double[3] rate, force

    cdef void update(self, double seconds, bint at_standstill, bint is_driving)
    cdef bint is_change(self, double square, double noise_variance, double least)
    cdef bint is_steady(self)
    cdef bint is_settled(self)
    cdef bint is_quiet(self)

cimport cython

from imu_attitude.filters.adaptive cimport averages, mems
from imu_attitude.filters.adaptive.channel cimport Channel

cdef double STEADY_SECONDS, RATE_CHANGE, FORCE_CHANGE, NOISE_ALLOWANCE, STANDSTILL_FACTOR

@cython.final
cdef class Steadiness:
    cdef Channel gyro, accel
    cdef double seconds, scatter, interval_variance, rate_variance
    cdef double[3] rate, force

    @cython.locals(memory=double)
    cdef void update(self, double seconds, bint standstill, bint driving)
    cdef bint is_steady(self)
    cdef bint is_settled(self)
    cdef bint is_still(self)
    cdef double force_tolerance(self)

cdef double distance_square(const double* a, const double* b)
cdef bint is_change(double square, double noise, double least)

cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.parameters cimport Parameters, VelocityNoiseParameters
from imu_attitude.filters.adaptive.sources.reading_noise cimport ReadingNoise

@cython.final
cdef class VelocityNoise:
    cdef VelocityNoiseParameters tuning
    cdef ReadingNoise white
    cdef double slow_variance
    cdef double[2] innovation, sigmas

    @cython.locals(slow=double, late=double)
    cdef double variance(self, double claimed, double acceleration, double step, bint knows_lag)
    cdef void learn(self, Kalman kalman, Measurement horizontal, double claimed, bint learns_slow)
    @cython.locals(most=double, shown=double)
    cdef void learn_slow(self, double product, double variance)

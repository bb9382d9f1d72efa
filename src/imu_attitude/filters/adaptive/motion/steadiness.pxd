cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.motion.channel cimport Channel
from imu_attitude.filters.adaptive.motion.shaking cimport Shaking
from imu_attitude.filters.adaptive.parameters cimport Parameters, SensorParameters, SteadinessParameters

@cython.final
cdef class Steadiness:
    cdef SensorParameters sensor
    cdef SteadinessParameters tuning
    cdef Channel gyro, accel
    cdef readonly Shaking shaking
    cdef readonly double seconds, stretch_seconds, memory, mean_variance, scatter
    cdef readonly double interval_variance, rate_variance
    cdef double[3] rate, creeping_rate, force

    @cython.locals(
        is_second=bint, memory=double, force_memory=double, scatter_memory=double, noise=double, sway=double, psd=double
    )
    cdef void update(self, double seconds, bint at_standstill, bint is_driving)
    cdef bint has_changed(self, double factor)
    @cython.locals(is_known=bint, has_outrun=bint, noise=double, allowed=double)
    cdef bint has_changed_a_little(self)
    cdef bint is_change(self, double square, double noise_variance, double least, double widening)
    cdef bint is_steady(self)
    cdef bint is_settled(self)
    cdef bint is_quiet(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.heading cimport drift_states
from imu_attitude.filters.adaptive.heading.drift_filter cimport DriftFilter
from imu_attitude.filters.adaptive.parameters cimport Parameters, WarmUpParameters

cdef class WarmUp(DriftFilter):
    cdef WarmUpParameters tuning
    cdef double[3] up
    cdef double last_bias, seconds, rest_seconds, rest_bias, rest_variance

    @cython.locals(is_used=bint)
    cdef double drift(self)
    @cython.locals(variance=double)
    cdef double possible_drift(self)
    cdef void model(self, Measurement out)
    cdef void update(self, bint surely_rests)
    cdef void fuse(self)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport HeadingParameters, Parameters

@cython.final
cdef class RemainingDrift:
    cdef HeadingParameters tuning
    cdef GyroBias bias
    cdef Strapdown strapdown
    cdef Measurement measurement
    cdef double[3] up, last_bias
    cdef double shown

    cdef void start(self)
    cdef double variance(self)
    cdef void allow(self, double drift)
    cdef void model(self, Kalman kalman, Py_ssize_t state, Measurement out)
    cdef void propagate(self, Kalman kalman, Py_ssize_t state, double seconds)

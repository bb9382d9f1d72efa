cimport cython

from imu_attitude.filters.adaptive cimport states, tape
from imu_attitude.filters.adaptive.calibration cimport Calibration
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.model_reduction cimport ModelReduction
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.kalman cimport Kalman

@cython.final
cdef class Priors:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef GyroBias bias
    cdef Calibration calibration
    cdef bint grades_accelerometer
    cdef double[3] shrinkage

    cdef void choose(self, bint at_rest, double tilt_rate_square, bint is_aided)
    cdef void record_pulls(self)
    cdef void record_pull(self, ModelReduction grades)
    cdef void forget_tilt(self)
    cdef double tilt_covariance(self, Py_ssize_t i, Py_ssize_t j)

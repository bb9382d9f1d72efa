cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport error_model, sizes, states
from imu_attitude.filters.adaptive.core.calibration cimport Calibration
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.process_noise cimport ProcessNoise
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport Parameters

@cython.final
cdef class InertialFilter:
    cdef readonly Kalman kalman
    cdef readonly Strapdown strapdown
    cdef readonly ProcessNoise noise
    cdef readonly GyroBias bias
    cdef Calibration calibration
    cdef Transition transition
    cdef double[sizes.MOST_STATES] correction
    cdef bint grades_accelerometer
    cdef double[2][2] tilt_shrinkage

    cdef void propagate(self, bint is_travelling)
    cdef void add_walks(self, bint is_steady)
    cdef bint is_absurd(self)
    cdef void find_correction(self, bint at_rest, bint is_quiet, double tilt_rate_square, bint is_aided)
    cdef void correct(self, bint is_travelling)
    cdef void reset_tilt(self, double tilt_prior, double velocity_prior)
    cdef double tilt_covariance(self, Py_ssize_t i, Py_ssize_t j)

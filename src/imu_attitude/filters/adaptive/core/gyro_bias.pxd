cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.model_reduction cimport ModelReduction
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport GyroBiasParameters, Parameters, SensorParameters

@cython.final
cdef class GyroBias:
    cdef SensorParameters sensor
    cdef GyroBiasParameters tuning
    cdef readonly Strapdown strapdown
    cdef Kalman kalman
    cdef ModelReduction grades
    cdef double absurd_size, prior_variance, tilting, withheld
    cdef bint is_learning
    cdef double[3] anchor, trend, estimate, established
    cdef double[3][3] covariance

    cdef void start(self, const double* bias)
    cdef void reset(self, bint blames_aid)
    cdef void reset_to(self, const double* bias, bint blames_aid)
    cdef bint is_absurd(self)
    cdef void add_walk(self, bint is_steady)
    cdef void track_estimate(self, double tilt_rate_square)
    cdef void move_anchor(self, bint is_quiet)
    @cython.locals(distance='double[3]')
    cdef void weigh_grades(self, double* correction)
    cdef void withhold_vertical(self, double* correction)
    cdef void reveal(self)
    cdef double vertical_variance(self)
    cdef double total_variance(self)
    cdef double estimate_about_up(self)
    cdef double wide_variance(self)
    cdef double typical_drift(self)
    cdef double possible_drift(self)
    cdef double rawness(self)

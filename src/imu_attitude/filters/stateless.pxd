from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator

cdef double TILT_VARIANCE, HEADING_VARIANCE

cdef class StatelessEstimator(Estimator):
    cdef double[3] seen
    cdef double heading

    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void observe_field(self, const double* field)

from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator

cdef double TILT_VARIANCE, HEADING_VARIANCE, DRIFT, UNKNOWN_VARIANCE

cdef class ClassicEstimator(Estimator):
    cdef double[4] turn
    cdef double[3] seen
    cdef double since_field, tilt_time_constant, heading_time_constant

    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void integrate(self, double dt, const double* gyro)
    cdef void correct_tilt(self, const double* accel, double gain)
    cdef void observe_field(self, const double* field)

cdef double share(double dt, double time_constant)

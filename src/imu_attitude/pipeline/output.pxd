cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator

cdef double GRAVITY, UNKNOWN, STARTING, SLEW_RATE

@cython.final
cdef class Output:
    cdef public double[4] orientation
    cdef readonly double[9] covariance
    cdef readonly double[3] gyro_bias
    cdef readonly double[3] angular_velocity
    cdef readonly double[3] linear_acceleration
    cdef readonly double[3] specific_force
    cdef readonly int flags
    cdef readonly bint tilt_valid
    cdef readonly double[4] axes
    cdef double[4] unmount
    cdef double[4] start
    cdef readonly double[4] to_world
    cdef double[4] turn
    cdef double[3][3] to_world_matrix, half_turned
    cdef double[3] up
    cdef double z_sign, x_heading, age, local_yaw, zeroed_yaw, set_yaw, declination, variance, latency
    cdef bint is_mounted, has_start, has_north, is_true, is_turned, remove_gravity, remove_bias

    cdef void find_local_yaw(self)
    cdef void refresh(self)
    cdef void update(self, Estimator estimator, double dt, const double* gyro, double behind, bint is_valid)
    cdef void follow_heading(self, Estimator estimator, double dt)
    cdef void set_motion(self, Estimator estimator, const double* gyro, const double* accel)
    cdef void set_orientation(self, const double* enu)
    cdef void set_state(self, Estimator estimator, const double* gyro, double behind)
    cdef void set_covariance(self, Estimator estimator, bint tilt_valid)
    cdef void turn_covariance(self, const double* enu)

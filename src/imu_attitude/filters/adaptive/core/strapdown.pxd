cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.kalman cimport Kalman

cdef double GRAVITY

@cython.final
cdef class Strapdown:
    cdef readonly Kalman kalman
    cdef double[4] orientation, tilt_correction, increment
    cdef double[3][3] rotation, gyro_matrix, rotation_sum, mean_rotation
    cdef readonly double[3] velocity
    cdef Py_ssize_t velocity_resets
    cdef double tilt_variance, accel_lag, seconds
    cdef double[3] gyro_bias, accel_bias, rate, force, sweep_sum, force_sum, velocity_sum, mean_rate
    cdef double[3] mean_force, mean_velocity, up
    cdef double[3][3][3] turn_sum

    cdef void integrate_rate(self, double dt, const double* gyro)
    cdef void integrate_force(self, double dt, const double* accel)
    cdef void find_means(self)
    cdef void correct(self, const double* correction, bint is_travelling)
    cdef void ignore_noisy_turn(self, double least_rate)
    cdef void clear_rate_sums(self)
    cdef void clear_sums(self)
    cdef void set_orientation(self, const double* orientation)
    cdef void turn(self, const double* rotation)
    @cython.locals(arc='double[4]')
    cdef void level(self, double* force)
    cdef void fade_climb(self, double kept)
    cdef void reset_velocity(self, double stddev)

cdef Py_ssize_t matrix_state(Py_ssize_t i, Py_ssize_t j)

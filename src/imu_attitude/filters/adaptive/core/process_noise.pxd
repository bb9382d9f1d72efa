cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport error_model, sizes, states
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport Parameters, ProcessNoiseParameters, SensorParameters

cdef double GRAVITY

@cython.final
cdef class ProcessNoise:
    cdef SensorParameters sensor
    cdef ProcessNoiseParameters tuning
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef double fault_variance, gyro_psd, clipped_angle
    cdef double[sizes.MOST_ROWS] gyro_noise_direction

    cdef void track_fault(self, double square)
    cdef void add_interval(self, double gyro_psd, double accel_psd, bint is_travelling, bint is_aided)
    cdef double acceleration_psd(self)
    cdef void add_gyro_noise(self, double variance, bint is_travelling)
    @cython.locals(speed=double)
    cdef double add_hole(self, double seconds, double jolt_square, bint is_travelling)
    cdef double add_clipped_rate(self, double dt, Py_ssize_t axis, double rate)
    cdef void add_clipped_force(self, double dt, Py_ssize_t axis, double force)
    @cython.locals(direction='double[3]')
    cdef void add_along_sensor_axis(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t axis, double variance
    )

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, free_motion, mems, states, steadiness
from imu_attitude.filters.adaptive.calibration cimport Calibration
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double SLANT_PRIOR, AXLE_OFFSET_PRIOR, SPEED_SCALE_PRIOR, WHEEL_NOISE, SPEED_SHARE, SKID
cdef double SPEED_DELAY, TILT_PRODUCT_TIME, SPEED_TIME, LEAST_SPEED_DENSITY
cdef double LONGEST_SLIP, SPEED_TIMEOUT, STANDSTILL, STEEPEST_COSINE, SETTLED_ACCELERATION

@cython.final
cdef class Ground:
    cdef Calibration calibration
    cdef GyroBias bias
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef double[9] mounting, axes
    cdef double[3] position, velocity, rate, scratch, last_velocity
    cdef bint rolling, standstill, driving
    cdef double misfit, settled_seconds, wait, speed, speed_age, speed_residual, speed_count, slip_seconds
    cdef double speed_change_square

    cdef void restart(self)
    cdef void take_speed(self, double speed)
    cdef void update(self, bint is_seeking, bint is_known)
    cdef bint is_shaken(self, double seconds)
    cdef void touch_down(self, bint is_known)
    cdef void find_velocity(self)
    cdef void observe(self, bint is_aided)
    cdef double velocity_variance(self)
    cdef void sense_velocity(self, Py_ssize_t axis)
    cdef double observe_no_slide(self, Py_ssize_t axis, double seconds)
    cdef void observe_speed(self, double seconds)
    cdef void observe_cruise(self, double seconds)
    cdef double surprise(self, double residual, double variance)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double SPEED_PRIOR, SLANT_PRIOR, AXLE_OFFSET_PRIOR, SPEED_SCALE_PRIOR, CALIBRATION_WALK, SLIDE_NOISE
cdef double BOUNCE_NOISE, SPEED_SHARE, CORNERING_SHARE, PRODUCT_TIME, SPEED_NOISE, SPEED_DELAY, SLIP_GATE
cdef double LONGEST_SLIP, SPEED_TIMEOUT, STANDSTILL, DRIVING, SPEED_TIME, SPEED_MEMORY
cdef double LEAST_SPEED_DENSITY, LARGEST_SPEED_CHANGE, OUTLIER, STRAIN_LIMIT, STRAIN_MEMORY
cdef double STEEPEST_COSINE, SETTLED_ACCELERATION, SETTLED_SECONDS, FAILURE_MEMORY

@cython.final
cdef class Ground:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef double[9] mounting, axes
    cdef double[3] position, velocity, rate, scratch, last_velocity
    cdef bint rolling, standstill, driving
    cdef double strain, settled_seconds, wait, speed, speed_age, speed_residual, slip_seconds
    cdef double speed_change_square
    cdef Py_ssize_t speed_count

    cdef void restart(self)
    cdef void take_speed(self, double speed)
    cdef void update(self)
    cdef bint is_shaken(self, double seconds)
    cdef void touch_down(self)
    cdef void find_velocity(self)
    cdef void observe(self)
    cdef void sense_velocity(self, Py_ssize_t axis)
    cdef double observe_no_slide(self, Py_ssize_t axis, double seconds)
    cdef void observe_speed(self, double seconds)
    cdef void observe_cruise(self, double seconds)
    cdef double surprise(self, double residual, double variance)

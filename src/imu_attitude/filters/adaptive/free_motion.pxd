cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport alignment, averages, states
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.low_pass cimport LowPass
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, DRAG_PRIOR, BODY_VELOCITY_WALK, VEHICLE_WALK, LEAST_SPEED, HAND_SPEED, SLOPE
cdef double MOST_SPEED, SPEED_FACTOR, QUICK_TIME, TIME_PER_SPEED
cdef double FAULT_SCALE, UNSEEN_DENSITY, UNSEEN_ACCELERATION
cdef double LEAST_TILT_RATE_DENSITY

@cython.final
cdef class FreeMotion:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Activity activity
    cdef LowPass low_pass
    cdef double[2] residual
    cdef double body_walk, time_per_speed, residual_square, peak_quick_square, unseen

    cdef void restart(self)
    cdef void update(self, bint at_rest)
    cdef void observe_velocity(self, double sustained, double fault_variance)
    cdef double vehicle_speed(self)
    cdef void find_residual(self)
    cdef double velocity_density(self, double speed, double fault_variance)
    cdef void observe_tilt_rate(self)

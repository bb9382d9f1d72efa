cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.witness cimport Witness

cdef double GRAVITY, DRAG_PRIOR, BODY_VELOCITY_PRIOR, BODY_VELOCITY_WALK, LEAST_DENSITY
cdef double AGILE_FIRST_DENSITY, CALM_FIRST_DENSITY, FIRST_SECONDS, SPEED_RISE, SPEED_FALL, SWING_TIME
cdef double AGILE_TIME, CALM_TIME, SWING_KEPT, AGILE_SPEED, CALM_SPEED, DOUBT_SCALE, DISPUTE_SCALE
cdef double TILT_RATE_TIME, LEAST_TILT_RATE_DENSITY, TURN_LEAK, LARGEST_TILT_RATE

@cython.final
cdef class FreeMotion:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Activity activity
    cdef Witness witness
    cdef double speed_square
    cdef double[2] residual

    cdef void forget_habits(self)
    cdef void observe_velocity(self)
    cdef double velocity_density(self)
    cdef double blend(self, double calm, double agile)
    cdef void keep_calibration(self)
    cdef void keep_vertical_bias(self, double variance)
    cdef void observe_tilt_rate(self)

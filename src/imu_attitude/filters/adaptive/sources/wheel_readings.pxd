cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport OdometryParameters, Parameters

cdef double UNKNOWN_SQUARE

@cython.final
cdef class WheelReadings:
    cdef OdometryParameters tuning
    cdef double speed, yaw_rate, last_speed, speed_silence, yaw_rate_silence
    cdef double speed_sum, yaw_rate_sum, yaw_square_sum, yaw_square, recent_square, least_square, yaw_noise
    cdef Py_ssize_t speeds, yaw_rates

    cdef void take(self, double speed, double yaw_rate)
    cdef void finish_interval(self, double seconds)
    cdef void finish_yaw_rate(self, double seconds)
    cdef bint lacks_speed(self)
    cdef bint lacks_yaw_rate(self)
    cdef bint is_driving(self)
    cdef bint is_parked(self)
    cdef bint is_turning(self)
    cdef double rest_ratio(self, bint shows_turns)

cimport cython
from libc cimport math

from imu_attitude.filters cimport fault
from imu_attitude.filters.adaptive.cross_checks.cross_check cimport CrossCheck
from imu_attitude.filters.adaptive.parameters cimport Parameters, WheelCheckParameters

@cython.final
cdef class WheelCheck(CrossCheck):
    cdef WheelCheckParameters tuning
    cdef double speed, dead_turn, wrong_seconds, waited_seconds
    cdef bint has_speed, is_dead

    cdef void take(self, double speed, double yaw_rate)
    cdef void update(self, double seconds, double yaw_rate, double true_speed, double stddev)
    cdef void compare_speed(self, double seconds, double true_speed, double stddev)

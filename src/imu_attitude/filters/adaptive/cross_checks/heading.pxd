cimport cython

from imu_attitude.filters cimport algebra, fault
from imu_attitude.filters.adaptive.cross_checks.cross_check cimport CrossCheck
from imu_attitude.filters.adaptive.parameters cimport HeadingCheckParameters, Parameters

cdef double NEVER

@cython.final
cdef class HeadingCheck(CrossCheck):
    cdef HeadingCheckParameters tuning
    cdef double doubts, level_time, time, heading, azimuth, yaw_rate, repeat_azimuth
    cdef bint is_frozen, is_settled

    cdef void distrust(self, object found)
    cdef void take_tilt(self, double error, double allowed, double time)
    cdef bint allows_repeat(self, double seconds, double azimuth, double stddev, double drift)
    cdef void take(
        self, double heading, double azimuth, double yaw_rate, double time, double stddev, double drift
    )
    cdef void judge(self, double turn, double shown, double allowed)

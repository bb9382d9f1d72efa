cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport alignment, averages, mems, states
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.channel cimport Channel
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double RATE_NOISE, ALIASED_SHARE, AIDED_SHARE, FAULT_RATE, UNSEEN_JOLT
cdef double UNSEEN_ACCELERATION

@cython.final
cdef class ProcessNoise:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Activity activity
    cdef Channel gyro, accel
    cdef double fault_rate, aliased_share, fault_variance, gyro_density

    cdef void follow_faults(self, double excess)
    cdef void add(self, bint travelling, bint is_aided)
    @cython.locals(speed=double)
    cdef double add_hole(self, double seconds, bint travelling)

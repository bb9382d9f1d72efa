cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.channel cimport Channel
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GYRO_NOISE, RATE_NOISE, JOLT_NOISE, ALIASED_GYRO, DOUBT_RATE, ACCEL_NOISE, ALIASED_ACCEL
cdef double BIAS_PRIOR, GIVEN_BIAS_PRIOR, BIAS_WALK, MOVING_BIAS_WALK, MOVING_RATE, BIAS_DOUBT
cdef double LARGE_BIAS_SHARE, LARGE_BIAS_SECONDS, BRISK_RATE, BRISK_SECONDS, WIDEST_BIAS_PRIOR
cdef double UNLEARNT_BIAS_NOISE, UNSEEN_JOLT, UNSEEN_ACCELERATION

@cython.final
cdef class SensorNoise:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Activity activity
    cdef Channel gyro, accel
    cdef bint learning
    cdef double[3] prior_bias
    cdef double least_prior, prior, gyro_density

    cdef void set_learning(self, bint learning)
    cdef void add(self, double doubt, bint travelling)
    cdef void revise_bias_prior(self)
    cdef double add_hole(self, double seconds, bint travelling)

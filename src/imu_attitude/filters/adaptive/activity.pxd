cimport cython

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double SMOOTHING, TILT_RATE_MEMORY, AGILE_TILT_RATE, JOLT_MEMORY, ROUGH_CHANGE

@cython.final
cdef class Activity:
    cdef double age, rate_square, jolt_square, mean_tilt_rate_square, mean_jolt_square, mean_change_square
    cdef double agility, roughness
    cdef double[3] last_rate
    cdef double[2] tilt_rate

    cdef void update(self, Strapdown strapdown, const double* gyro)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems

cdef double AGILE_TILT_RATE, ROUGH_JOLT

@cython.final
cdef class Activity:
    cdef double age, tilt_rate_square, jolt_square, agility, roughness
    cdef double[3] last_rate, mean_rate, mean_force, scratch
    cdef bint is_tumbling

    @cython.locals(memory=double)
    cdef void update(self, double seconds, const double* gyro, const double* accel)
    cdef void remove_vertical(self, double* out)

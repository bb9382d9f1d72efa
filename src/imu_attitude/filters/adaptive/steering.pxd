cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.compass cimport Compass
from imu_attitude.filters.adaptive.drift cimport Drift
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.smoothing cimport Heading
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.true_heading cimport TrueHeading
from imu_attitude.filters.adaptive.velocity_aid cimport VelocityAid

cdef double STARTING, UNKNOWN, OUTAGE, DEVIATION, DEVIATION_TIME

@cython.final
cdef class Steering:
    cdef Strapdown strapdown
    cdef GyroBias bias
    cdef VelocityAid velocity
    cdef Heading heading
    cdef Compass compass
    cdef Drift drift
    cdef TrueHeading truth
    cdef bint is_awaited
    cdef double missed_variance, compass_variance, deviation, deviation_seconds

    cdef bint has_north(self)
    cdef void lose(self, double variance)
    cdef bint start_compass(self, double age)
    cdef void update(self, double age, double seconds, double gyro_density, bint at_rest, double false_turn)
    cdef void find_truth(self, double age, double seconds, double gyro_density)
    cdef void use_compass(self, double seconds, bint has_truth)
    cdef void follow_truth(self)
    cdef void find_drift(self, double* out)
    cdef double variance(self, double extra, double tilt)
    cdef double unaided_variance(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, field_model, mems, remaining_drift
from imu_attitude.filters.adaptive.field_model cimport FieldModel, Readings
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.remaining_drift cimport RemainingDrift
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double INTERVAL, IRON_PRIOR, NEW_IRON_PRIOR, NOISE
cdef double DISTURBED, NEW_FIELD_SECONDS
cdef double SHAPE_SHARE

@cython.final
cdef class Compass:
    cdef RemainingDrift remaining
    cdef Strapdown strapdown
    cdef Readings readings
    cdef FieldModel model, candidate
    cdef bint has_north, disturbed
    cdef double iron_prior
    cdef double unit, seconds, turn_variance, silent_seconds, misfit, quiet_seconds, turned_seconds
    cdef double candidate_seconds, candidate_moving_seconds

    cdef void add(self, const double* field)
    cdef void start(self)
    cdef bint update(self, double seconds, double gyro_density, bint at_rest)
    cdef void lose_heading(self, double variance)
    cdef void judge(self, double seconds, bint at_rest)
    cdef void realign(self)
    cdef void fit_candidate(self, double seconds, double limit, bint at_rest)

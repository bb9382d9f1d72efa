cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, field_model
from imu_attitude.filters.adaptive.field_model cimport FieldModel, Readings
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double INTERVAL, IRON_PRIOR, NEW_IRON_PRIOR, FITTED_IRON_PRIOR, LEAST_HORIZONTAL, NOISE, MISFIT_TIME
cdef double MISFIT_MEMORY, TURN_NOISE, LONGEST_WEIGHT, DISTURBED, QUIET_SECONDS, TURNED_SECONDS
cdef double NEW_IRON_SECONDS, NEW_FIELD_SECONDS, UNTURNED_SECONDS, LEAST_TURN, SHAPE_SHARE, SURE_HEADING
cdef double RIVAL_PATIENCE, UNNOTICED_DRIFT, UNNOTICED_MEMORY, LEAST_DRIFT

@cython.final
cdef class Compass:
    cdef Strapdown strapdown
    cdef Readings readings
    cdef FieldModel model, rival
    cdef bint has_north, disturbed
    cdef double unit, seconds, turn_variance, silent_seconds, misfit, least_drift, quiet_seconds
    cdef double turned_seconds, rival_seconds, rival_moving_seconds
    cdef double[3] up, bias

    cdef void add(self, const double* field)
    cdef void start(self)
    cdef bint update(self, double seconds, double gyro_density, bint at_rest)
    cdef void lose_heading(self, double variance)
    cdef double bias_variance(self)
    cdef void follow_bias(self)
    cdef void judge(self, double seconds, bint at_rest)
    cdef void blame_gyro(self)
    cdef void fit_rival(self, double seconds, double limit, bint at_rest)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.pipeline.clipping cimport Clipping
from imu_attitude.pipeline.correction cimport Correction
from imu_attitude.pipeline.history cimport History

cdef double NO_VALUE, GRAVITY, LARGEST, SMOOTHING, UNIT_MEMORY, SMALLEST_IN_G, LARGEST_IN_G, SMALLEST_IN_SI
cdef double WEIGHTLESS, WEIGHT_MEMORY, STEADY_SHARE, STEADY_RATE, GRAVITY_MEMORY, EXAMINE_EVERY
cdef double LARGEST_COUNT, NO_TURN, OVERWEIGHT
cdef int FIRST_SAMPLES

@cython.final
cdef class Accelerometer:
    cdef readonly Correction correction
    cdef readonly History history
    cdef readonly bint overweight, is_stuck
    cdef readonly long long stuck_count
    cdef Clipping clipping
    cdef int clipped_axis
    cdef readonly bint automatic, usable, unit_changed, looks_like_g, looks_like_si, weightless
    cdef readonly double stddev, scale, mean_size, steady_size, steady_seconds
    cdef readonly double[3] value
    cdef readonly long long rejected_count, count, voters
    cdef double[3] smooth
    cdef double unexamined, votes_g, votes_si, votes_neither

    @cython.locals(has_reading=bint)
    cdef bint take(self, double* raw, double dt, const double* gyro)
    @cython.locals(is_stuck=bint)
    cdef bint stays_stuck(self, const double* gyro)
    cdef void set_scale(self, double scale)
    cdef void go_without(self)
    cdef void examine(self, const double* raw, double dt, const double* gyro)
    cdef void follow(self, const double* raw, double weight)
    cdef void vote(self, double size, double weight)
    cdef void measure_gravity(self, const double* raw, double size, double smooth_size, double dt)

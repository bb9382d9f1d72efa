cimport cython
from libc cimport math

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.motion.channel cimport Channel
from imu_attitude.filters.adaptive.parameters cimport Parameters, ShakingParameters

cdef Py_ssize_t GYRO, ACCEL, QUICK_GYRO, QUICK_ACCEL

@cython.final
cdef class Shaking:
    cdef ShakingParameters tuning
    cdef Channel gyro, accel
    cdef double[sizes.BANDS] squares, stretch_squares
    cdef readonly double[sizes.BANDS] level, standing, moving, cruising, floor
    cdef double samples, moving_seconds, cruising_seconds
    cdef readonly double smooth_share
    cdef bint knows_standing

    cdef void measure(self)
    @cython.locals(factor=double)
    cdef bint has_changed(self)
    cdef bint differs(self, Py_ssize_t band, double factor)
    cdef void add(self, double seconds, double memory)
    cdef void find_level(self)
    cdef double spread(self)
    cdef bint has_seen_motion(self)
    cdef bint is_quietest(self, const double* level)
    cdef double likeness(self, Py_ssize_t first_band)
    cdef double likelihood_ratio(self)
    cdef double quiet_share(self)
    cdef double louder_ratio(self)
    cdef void learn_standing(self, const double* level, double probability)
    cdef double repeat_ratio(self, const double* earlier)
    cdef void learn_floor(self, const double* level, double seconds)
    cdef double calmness(self, const double* level)
    @cython.locals(memory=double)
    cdef void learn_cruising(self, double seconds)
    @cython.locals(memory=double)
    cdef void learn_moving(self, double seconds)

cdef double excess(const double* level, const double* other, Py_ssize_t first_band)

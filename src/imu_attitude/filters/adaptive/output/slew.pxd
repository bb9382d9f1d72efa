cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.parameters cimport OutputParameters, Parameters

cdef double LARGEST_HIDDEN_SQUARE

@cython.final
cdef class HeadingSlew:
    cdef OutputParameters tuning
    cdef double angle, target, rate, half_cosine, half_sine

    cdef void aim(self, double target, double target_rate)
    cdef void jump(self, double target)
    cdef double backlog(self)
    @cython.locals(half=double)
    cdef void advance(self, double dt)
    cdef void refresh(self)

@cython.final
cdef class Slew:
    cdef OutputParameters tuning
    cdef HeadingSlew heading
    cdef double x, y, x_rate, y_rate, seconds_left, tilt_backlog_square

    cdef void hide_tilt(self, double x, double y, const double* target, double seconds)
    cdef void jump_tilt(self)
    cdef void clear_tilt(self)
    cdef void advance(self, double dt)
    cdef bint apply(self, const double* q, double* out)

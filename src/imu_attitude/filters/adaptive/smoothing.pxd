cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra

cdef double FASTEST_SLEW, SLEW_TIME, TILT_SLEW

@cython.final
cdef class Heading:
    cdef double angle, target, rate, cosine, sine

    cdef void aim(self, double target, double drift)
    cdef void snap(self, double target)
    cdef double error(self)
    cdef void advance(self, double dt)
    cdef void refresh(self)

@cython.final
cdef class Smoothing:
    cdef Heading heading
    cdef double x, y, x_rate, y_rate, seconds_left, backlog

    cdef void hide(self, double x, double y, const double* lean, double seconds)
    cdef void snap(self)
    cdef void clear(self)
    cdef void advance(self, double dt)
    cdef void apply(self, const double* q, double* out)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra

cdef double FULL_TURN, FASTEST_SLEW, SLEW_TIME

@cython.final
cdef class Heading:
    cdef readonly double angle, target, rate
    cdef readonly double[4] turn

    cdef void aim(self, double target, double drift, double seconds)
    cdef void snap(self, double target)
    cdef double error(self)
    cdef void advance(self, double dt)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport Parameters, UnevennessParameters

cdef double MEAN_OVER_GEOMETRIC

@cython.final
cdef class Unevenness:
    cdef UnevennessParameters tuning
    cdef double variance, seconds, memory, log_spread, log_change
    cdef double[2] last, mean
    cdef bint has_looked

    cdef void reset(self)
    cdef void count_afresh(self)
    cdef void update(self, const double* shape, double seconds)
    @cython.locals(memory=double)
    cdef void look(self, const double* shape)
    cdef double psd(self)

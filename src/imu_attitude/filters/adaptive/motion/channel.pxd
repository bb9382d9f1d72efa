cimport cython

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport IntervalParameters, Parameters

@cython.final
cdef class Channel:
    cdef IntervalParameters tuning
    cdef double[3] last, last_difference, integral, mean
    cdef Py_ssize_t samples_seen, count, samples
    cdef double memory, seconds, second_difference_squares, change_squares, change_square, variance, psd, mean_variance

    cdef void add(self, double dt, const double* sample)
    cdef double add_axis(self, Py_ssize_t axis, double value, double dt)
    cdef void hold(self, double dt)
    cdef void finish(self)

cimport cython

from imu_attitude.filters.adaptive cimport averages

cdef double RANGE_TOLERANCE, ABRUPT_QUANTA, COARSEST_QUANTUM
cdef Py_ssize_t PLATEAU_SAMPLES, LONG_FREEZE

@cython.final
cdef class Channel:
    cdef double least_range, least_clip, bends, age, seconds, roughness, noise, quantum
    cdef double[3] last, last_step, total, mean, entry, approach
    cdef Py_ssize_t seen, count, clipped_axis
    cdef double[6] peak, limit
    cdef Py_ssize_t[3] plateau, frozen

    cdef void add(self, double dt, const double* sample)
    cdef void hold(self, double dt)
    cdef void finish(self)
    cdef bint is_clipped(self, const double* sample, Py_ssize_t axis)
    cdef bint is_lively(self, const double* sample, Py_ssize_t axis)
    cdef bint is_end_of_range(self, double size, Py_ssize_t axis)

cimport cython

from imu_attitude.filters.adaptive cimport averages

@cython.final
cdef class Channel:
    cdef double bends, age, seconds, roughness, noise
    cdef double[3] last, last_step, total, mean
    cdef Py_ssize_t seen, count

    cdef void add(self, double dt, const double* sample)
    cdef double add_axis(self, Py_ssize_t axis, double value, double dt)
    cdef void hold(self, double dt)
    cdef void finish(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport mems
from imu_attitude.filters.adaptive.kalman cimport Kalman

cdef Py_ssize_t FIELD, DRIFT, IRON, LAG, STATES
cdef double WALK

@cython.final
cdef class Readings:
    cdef Py_ssize_t count
    cdef double[3] field, sweep
    cdef double[9] rotation

    cdef void add(self, const double* field, const double* rotation, const double* rate)
    cdef void finish(self, double unit)
    cdef void clear(self)
    cdef void multiply(self, double field_factor, double rotation_factor)

@cython.final
cdef class FieldModel:
    cdef Kalman kalman
    cdef double[3] residual, east
    cdef double[2] north

    cdef void copy(self, FieldModel other)
    cdef void restart(self, Readings readings, double iron_prior)
    cdef void take_iron(self, FieldModel other, double prior)
    cdef void propagate(self, double seconds, double turn_variance)
    cdef void compare(self, Readings readings)
    cdef void observe(self, Readings readings, double variance)
    cdef void find_east(self)
    cdef double horizontal(self)
    cdef double vertical(self)
    cdef double drift(self)
    cdef double heading(self)
    cdef double heading_variance(self)
    cdef double shape_error(self)

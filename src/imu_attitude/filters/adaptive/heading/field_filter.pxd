cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Measurement, Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.heading cimport field_states
from imu_attitude.filters.adaptive.parameters cimport CompassParameters, Parameters

cdef double LEAST_SQUARE

@cython.final
cdef class FieldReadings:
    cdef Py_ssize_t count
    cdef double[3] field, sweep
    cdef double[3][3] rotation

    cdef void add(self, const double* field, double[3][3] rotation, const double* rate)
    cdef void finish(self, double unit)
    cdef void clear(self)

@cython.final
cdef class FieldFilter:
    cdef CompassParameters tuning
    cdef Kalman kalman
    cdef Transition transition
    cdef Measurement measurement

    cdef void reset(self)
    @cython.locals(residual='double[3]')
    cdef void seed(self, FieldReadings readings, double iron_prior)
    cdef void take_iron(self, FieldFilter other)
    cdef void transition_model(self, double seconds, Transition out)
    @cython.locals(north='double[3]', east='double[3]')
    cdef void propagate(self, double seconds, double turn_variance)
    cdef void find_residual(self, FieldReadings readings, double* out)
    @cython.locals(residual='double[3]')
    cdef void model(self, FieldReadings readings, double variance, Measurement out)
    cdef void fuse(self, FieldReadings readings, double variance, bint holds_iron)
    cdef double field(self, Py_ssize_t axis)
    cdef double horizontal(self)
    cdef double drift(self)
    cdef double heading(self)
    cdef void heading_jacobian(self, Jacobian out)
    @cython.locals(east='double[3]')
    cdef double heading_variance(self)
    cdef double shape_error(self, const double* residual)

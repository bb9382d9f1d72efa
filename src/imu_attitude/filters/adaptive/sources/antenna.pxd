cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport error_model, states
from imu_attitude.filters.adaptive.core.jacobian cimport Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.core.trail cimport Trail
from imu_attitude.filters.adaptive.sources.north cimport North

@cython.final
cdef class Antenna:
    cdef North north
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Transition transition
    cdef Trail trail
    cdef double now
    cdef double[3] arm, origin

    @cython.locals(velocity='double[3]')
    cdef void track(self, double now)
    @cython.locals(earlier='double[3]')
    cdef void acceleration_at(self, double time, double span, double* out)
    cdef void shift(self, Py_ssize_t axis, double step)
    @cython.locals(velocity='double[3]')
    cdef void seed(self, Py_ssize_t axis, double time, double reading, double stddev)
    @cython.locals(step='double[3]')
    cdef void move_origin(self, const double* reading)
    @cython.locals(step='double[3]')
    cdef void carry_origin(self)
    @cython.locals(step='double[3]')
    cdef void drop_origin(self)
    cdef void turn_error_with(self, double factor, const double* velocity)
    @cython.locals(tilt='double[3]', accel_bias='double[3]', gyro_bias='double[3]', turned='double[3]')
    cdef void correct(self, const double* correction, bint is_travelling)
    cdef void find_arm_velocity(self, double* out)

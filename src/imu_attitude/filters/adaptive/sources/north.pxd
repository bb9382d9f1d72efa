cimport cython
from libc cimport math

from imu_attitude.filters.adaptive.core cimport error_model, states
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Measurement, Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport NorthParameters, Parameters

@cython.final
cdef class North:
    cdef NorthParameters tuning
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Transition transition
    cdef Measurement measurement
    cdef Py_ssize_t number_state, angle_state
    cdef bint is_aligned

    cdef void place_states(self, Py_ssize_t first)
    cdef void reset(self)
    cdef double angle(self)
    cdef double variance(self)
    cdef bint is_rough(self)
    cdef bint is_lost(self)
    cdef void add_noise(self, double variance)
    cdef void to_frame(self, const double* vector, double* out)
    cdef void to_world(self, const double* vector, double* out)
    cdef void add_number_times(self, Py_ssize_t axis, double factor, const double* vector, Jacobian out)
    cdef void add_attitude_cross(self, Py_ssize_t axis, double factor, const double* velocity, Jacobian out)
    cdef void add_attitude_error(self, Py_ssize_t axis, double coefficient, Jacobian out)
    cdef void transition_model(self, Transition out)
    cdef void propagate(self, double gyro_psd, bint is_travelling, const double* held_velocity)
    cdef void add_to_velocity(self, double factor, const double* vector)
    cdef void unit_size_model(self, double real, double imaginary, double variance, Measurement out)
    cdef void try_to_align(self)

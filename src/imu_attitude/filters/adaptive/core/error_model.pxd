cimport cython

from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Transition
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown

cdef double GRAVITY

@cython.locals(weights='double[3]')
cdef void transition(Strapdown strapdown, bint is_travelling, Transition out)
cdef double leaked_gravity(Py_ssize_t axis)
cdef void add_leaked_gravity(Py_ssize_t axis, double factor, Jacobian out)
cdef void add_false_turn(Strapdown strapdown, Py_ssize_t axis, double factor, Jacobian out)
@cython.locals(by_bias='double[3]', by_matrix_row='double[3]')
cdef void add_false_turns(Strapdown strapdown, const double* weights, Jacobian out)
cdef void gyro_noise_direction(Strapdown strapdown, Py_ssize_t axis, double* out)

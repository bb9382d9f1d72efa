cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Transition
from imu_attitude.filters.smoother cimport tape

@cython.final
cdef class Adjoint:
    cdef double[sizes.MOST_STATES] vector, cross_covariance, product
    cdef double[sizes.MOST_STATES][sizes.MOST_STATES] covariance
    cdef bint is_void
    cdef Py_ssize_t size, cursor, probes_left
    cdef Jacobian jacobian
    cdef Transition transition
    cdef double[sizes.MOST_ROWS] target_values
    cdef double[sizes.MOST_ROWS][sizes.MOST_STATES] target_rows
    cdef double[:, ::1] results
    cdef double[::1] data

    cdef void rewind(self, Py_ssize_t end)
    cdef void undo(self, Py_ssize_t kind)
    cdef double read(self)
    cdef Py_ssize_t read_whole(self)
    cdef void read_entries(self, Jacobian out)
    cdef double read_cross_covariance(self)
    cdef double find_product(self)
    cdef void probe(self)
    cdef void restart(self)
    cdef void undo_update(self)
    cdef void undo_propagation(self)
    cdef void multiply_by_transposed_transition(self)
    cdef void undo_scaling(self, Py_ssize_t state, double factor)

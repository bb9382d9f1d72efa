cimport cython

from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman, Recorder

cdef Py_ssize_t UPDATE, PROPAGATE, SCALE, PULL, PROBE, RESTART, TRAILER, LONGEST_OPERATION, FIRST_CHUNK
cdef Py_ssize_t LARGEST_CHUNK

@cython.final
cdef class Chunks:
    cdef list full
    cdef double[::1] data
    cdef Py_ssize_t used

    cdef void reserve(self, Py_ssize_t count)
    cdef void put(self, double number)
    cdef void put_many(self, const double* numbers, Py_ssize_t count)

cdef class Tape(Recorder):
    cdef Chunks numbers
    cdef Py_ssize_t start
    cdef double[sizes.MOST_STATES] cross_covariance

    cdef void attach(self, Kalman kalman)
    cdef void begin(self)
    cdef void end(self, Py_ssize_t kind, Py_ssize_t size)
    cdef void put_row(self, Jacobian jacobian, Py_ssize_t row)
    cdef void propagated(self, Transition transition, Py_ssize_t size)
    cdef void scaled(self, Py_ssize_t state, double factor, Py_ssize_t size)
    cdef void updated(
        self, Jacobian jacobian, Py_ssize_t row, const double* gain, double stddev, double innovation,
        Py_ssize_t size
    )
    cdef void pull(self, Py_ssize_t first, const double* adjoint, Py_ssize_t size)
    cdef void probe(self, Kalman kalman, Jacobian jacobian, double nominal, bint with_variance)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra

cdef int CAPACITY
cdef double MOVING

@cython.final
cdef class TurnLog:
    cdef readonly long long count
    cdef double[:, ::1] table
    cdef double[3] angle, vector, last_angle, last_vector
    cdef double block_seconds, block_start, time, last_time, size_square
    cdef long long samples, run
    cdef bint has_means

    cdef void add(self, double seconds, const double* angle, const double* vector)
    cdef void interrupt(self)
    cdef void close_block(self)
    cdef bint is_moving(self)

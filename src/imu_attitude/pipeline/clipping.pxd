cimport cython

from imu_attitude.pipeline.history cimport History

cdef double RANGE_TOLERANCE, FINE_TUNING, ABRUPT_QUANTA, COARSEST_QUANTUM, LEAP
cdef long long PLATEAU_SAMPLES, LONG_FREEZE, LEAPS

@cython.final
cdef class Clipping:
    cdef History history
    cdef double least, least_range, quantum
    cdef double[3] entry, approach
    cdef double[6] peak, limit, company
    cdef long long[3] plateau, frozen
    cdef long long[6] leaps

    cpdef void follow_gain(self)
    @cython.locals(clipped=int, axis=int)
    cdef int judge(self)
    cdef double step(self, int axis)
    @cython.locals(side=int)
    cdef bint is_clipped(self, int axis)
    @cython.locals(is_usual=bint)
    cdef bint is_end_of_range(self, double size, int axis, int side)

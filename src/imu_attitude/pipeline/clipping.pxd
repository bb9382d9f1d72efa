cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.pipeline.history cimport History

cdef double RANGE_TOLERANCE, FINE_TUNING, ABRUPT_QUANTA, COARSEST_QUANTUM, LEAP
cdef long long PLATEAU_SAMPLES, LONG_FREEZE, LEAPS, PEAK_MEMORY, OVERRULING_FREEZE

@cython.final
cdef class Clipping:
    cdef History history
    cdef double least, least_range, quantum
    cdef double[3] entry, approach
    cdef double[3][2] peak, limit, recent_peak, recent_count, leaps, company
    cdef long long[3] plateau, frozen

    cpdef void follow_gain(self)
    @cython.locals(clipped=int, axis=int)
    cdef int judge(self)
    cdef double step(self, int axis)
    @cython.locals(side=int)
    cdef bint is_clipped(self, int axis)
    cdef void count_leaps(self, int axis, int side, double size, double step)
    @cython.locals(is_usual=bint, is_below_peak=bint)
    cdef bint is_end_of_range(self, double size, int axis, int side)

cimport cython

from imu_attitude.pipeline.steady_rate cimport SteadyRate

cdef double SHORT_STEP, BUNCHED_SHARE, SHARE_WEIGHT, MEMORY, CATCH_UP, HOLE_FACTOR, SHORTEST_HOLE
cdef double SAME_STEP, TINY, LONGEST_BUNCH, FORGETTING

@cython.final
cdef class Cadence:
    cdef readonly double period, advance
    cdef readonly bint bunched
    cdef SteadyRate steady
    cdef bint is_settled
    cdef double backlog, longest, long_step, total_bunches
    cdef double short_share, owed, total_seconds, total_samples, total_advances, bunch_seconds, bunch_samples

    @cython.locals(known=bint)
    cdef bint is_hole(self, double step)
    cdef double bridge(self, double hole)
    cdef double settle(self, double step, double spent)
    cdef double skip(self, double pause)
    cdef double spread(self, double step)
    @cython.locals(overdue=double)
    cdef double allowed_lead(self)
    cdef double tolerance(self)
    @cython.locals(short_step=bint)
    cdef void learn(self, double step)
    cdef void close_bunch(self, double memory, double advances)
    cdef void learn_from_hole(self)

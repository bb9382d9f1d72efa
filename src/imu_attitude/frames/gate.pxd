cimport cython

cdef long long NEW_TIMELINE, NEVER
cdef double LONGEST_PERIOD

@cython.final
cdef class TfGate:
    cdef long long latest, previous, due

    cpdef bint admits(self, long long stamp, long long arrival, bint restarted, double rate)
    cdef bint is_due(self, long long time, long long period)

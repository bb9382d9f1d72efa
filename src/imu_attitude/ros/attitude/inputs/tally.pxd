cimport cython

@cython.final
cdef class Tally:
    cdef readonly long long received, dropped, accelerations, caught_up
    cdef public long long lost, malformed, frame_changes
    cdef public unsigned long long sequence, missed
    cdef public str last_malformed
    cdef readonly object clock
    cdef long long late, too_late, lag, transit
    cdef bint was_empty

    cdef void note_empty(self, long long now)
    cdef note_message(self, long long now, long long sent, unsigned long long sequence)
    cdef bound_lag(self, long long now, long long sent)

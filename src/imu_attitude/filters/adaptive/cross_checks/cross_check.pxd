from imu_attitude.filters cimport fault

cdef class CrossCheck:
    cdef readonly object fault, last_fault
    cdef bint is_confirmed, is_news

    cdef bint trusts(self)
    cdef void find(self, object found)
    cdef bint was_never_right(self)

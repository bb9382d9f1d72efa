cimport cython

cdef int CAPACITY, FOREIGN_READINGS
cdef double SAME_CLOCK

@cython.final
cdef class ReadingQueue:
    cdef long long[256] stamps
    cdef double[768] values
    cdef int head, size, foreign_run
    cdef double[3] value
    cdef readonly double age, offset

    cdef void put(self, long long stamp, double x, double y, double z)
    @cython.locals(found=bint, foreign=bint)
    cdef bint take(self, long long now, bint stampless)
    cdef void forget_future(self, long long now, double jump)
    cdef void drop(self)

cimport cython

from imu_attitude.frames.gate cimport TfGate

@cython.final
cdef class TfOutput:
    cdef object publish, held, edge, sent, message
    cdef TfGate gate
    cdef bint holding, is_on
    cdef double hold_until, rate
    cdef double[4][4] matrix
    cdef int[::1] signed_stamp
    cdef unsigned int[::1] unsigned_stamp
    cdef double[::1] rotation

    @cython.locals(i=int)
    cdef send(self, long long sec, long long nanosec, long long arrival, const double* orientation, bint restarted)
    @cython.locals(orientation='double[4]')
    cdef release(self, int most)
    @cython.locals(row=int, i=int, total=double)
    cdef transmit(self, long long sec, long long nanosec, const double* orientation)

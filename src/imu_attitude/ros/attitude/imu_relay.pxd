cimport cython
from libc cimport math

from imu_attitude.pipeline.output cimport Output
from imu_attitude.pipeline.pipeline cimport Pipeline

cdef int ORIENTATION, GYRO, ACCEL
cdef double NOT_REPORTED, NO_VALUE

@cython.final
cdef class ImuRelay:
    cdef readonly str frame_id
    cdef readonly long long sec, nanosec, stamp
    cdef Pipeline pipeline
    cdef object reader, writer, message
    cdef bytes encapsulation, frame
    cdef Py_ssize_t size, frame_offset
    cdef int[::1] signed_stamp
    cdef unsigned int[::1] unsigned_stamp
    cdef double[::1] numbers

    cpdef read(self, bytes data)
    cpdef step(self, long long arrival)
    @cython.locals(output=Output, i=int)
    cpdef bytes write(self)
    cdef double reported(self, int vector, int axis)
    @cython.locals(total=double, i=int)
    cdef mend(self, int vector, double scale)

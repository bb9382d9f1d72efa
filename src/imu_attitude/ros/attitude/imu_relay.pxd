cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.pipeline.accelerometer cimport Accelerometer
from imu_attitude.pipeline.gyroscope cimport Gyroscope
from imu_attitude.pipeline.output cimport Output
from imu_attitude.pipeline.pipeline cimport Pipeline

cdef int ORIENTATION, GYRO, ACCEL
cdef double NOT_REPORTED, NO_VALUE

@cython.final
cdef class ImuRelay:
    cdef readonly str frame_id
    cdef readonly long long sec, nanosec, stamp
    cdef readonly bint heard_gyro, heard_accel
    cdef bint stateless, is_whole
    cdef Pipeline pipeline
    cdef object reader, writer, message, accel_covariance, converted_with
    cdef double[2][9] given, converted
    cdef double[2] converted_scale
    cdef bytes encapsulation, frame
    cdef Py_ssize_t size, frame_offset
    cdef int[::1] signed_stamp
    cdef unsigned int[::1] unsigned_stamp
    cdef double[::1] numbers

    @cython.locals(i=int)
    cpdef read(self, bytes data)
    cpdef step(self, long long arrival)
    @cython.locals(output=Output, gyroscope=Gyroscope, accelerometer=Accelerometer, i=int)
    cpdef bytes write(self)
    cdef bint is_accel_alone(self, double gyro_flag, double accel_flag)
    cdef bint has_value(self, int vector)
    cdef double reported(self, int vector, int axis)
    @cython.locals(i=int)
    cdef bint is_ready(self, int vector, double stddev, double scale, bint is_calibrated)
    @cython.locals(total=double, i=int)
    cdef bint is_finite(self, int vector)
    @cython.locals(slot=int, i=int)
    cdef bint convert_as_before(self, int vector, double scale)
    @cython.locals(i=int)
    cdef take_accel_covariance(self)
    @cython.locals(slot=int, i=int)
    cdef mend(self, int vector, sensor)

cimport cython

from imu_attitude.pipeline.accelerometer cimport Accelerometer
from imu_attitude.pipeline.gyroscope cimport Gyroscope
from imu_attitude.pipeline.history cimport History

cdef double RATE_STEP, JOLT, FORCE_STEP, KNOCK_RATE, KNOCK_FORCE, ABSURD_RATE_STEP, UNUSUAL, RETURNED
cdef long long USUAL_STEPS

@cython.final
cdef class SpikeGuard:
    cdef readonly long long count
    cdef Gyroscope gyroscope
    cdef Accelerometer accelerometer
    cdef bint is_waiting, gyro_is_suspect, accel_is_suspect, usable
    cdef long long gyro_count, accel_count
    cdef double dt
    cdef double[3] gyro, accel

    cdef bint suspects(self, double dt)
    @cython.locals(is_knock=bint, may_be_real=bint)
    cdef bint examine(self, double dt, double force_step)
    @cython.locals(gyro_spiked=bint, accel_spiked=bint)
    cdef bint settle(self)

@cython.locals(back='long long')
cdef double usual_step(History history, long long newest)
@cython.locals(is_large=bint)
cdef bint stands_out(History history, double least)
cdef bint is_on_one_axis(History history)
cdef bint mend(History history, long long count, double* out)

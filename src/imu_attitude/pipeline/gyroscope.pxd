cimport cython

from imu_attitude.pipeline.clipping cimport Clipping
from imu_attitude.pipeline.correction cimport Correction
from imu_attitude.pipeline.history cimport History

cdef double NO_VALUE, FASTEST_TURN

@cython.final
cdef class Gyroscope:
    cdef readonly Correction correction
    cdef readonly History history
    cdef readonly double scale, stddev
    cdef readonly long long rejected_count
    cdef Clipping clipping
    cdef int clipped_axis
    cdef double[3] value
    cdef double[3] angle

    cdef bint take(self, double x, double y, double z, double dt)

cimport cython

from imu_attitude.pipeline.correction cimport Correction

cdef double NO_VALUE, FASTEST_TURN

@cython.final
cdef class Gyroscope:
    cdef readonly Correction correction
    cdef readonly double scale
    cdef readonly long long rejected_count
    cdef double[3] value
    cdef double[3] angle

    cdef bint take(self, double x, double y, double z)
    cdef void integrate(self, double dt)

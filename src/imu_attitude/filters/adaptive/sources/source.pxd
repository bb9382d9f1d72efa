from imu_attitude.filters cimport status
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.kalman cimport Kalman

cdef class Source:
    cdef readonly Kalman kalman
    cdef Measurement measurement
    cdef object status

    cdef bint is_fusing(self)
    cdef void reset(self)

from libc cimport math

from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.aid_input cimport AidInput
from imu_attitude.pipeline.gyroscope cimport Gyroscope

cdef double NO_VALUE, QUARTER_TURN, LATEST, LARGEST_ANGLE, FASTEST, USELESS_HEADING, USELESS_VELOCITY

cdef class Reference(AidInput):
    cdef readonly long long rejected_count, wild_count
    cdef bint is_ned, is_enu
    cdef double variance

cdef class HeadingInput(Reference):
    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)

cdef class VelocityInput(Reference):
    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)

from libc cimport math

from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.aid_input cimport AidInput
from imu_attitude.pipeline.gyroscope cimport Gyroscope

cdef double NO_VALUE, QUARTER_TURN, LATEST, LARGEST_ANGLE, FASTEST, USELESS_HEADING, USELESS_VELOCITY

cdef class Reference(AidInput):
    cdef readonly long long rejected_count, unsure_count, wild_count, stale_run
    cdef long long last_stamp
    cdef readonly double moved_at
    cdef bint is_ned, is_enu
    cdef double variance

    cdef void put(self, long long stamp)
    cdef bint is_usable(self, bint is_number, bint is_sure, Estimator estimator)

cdef class HeadingInput(Reference):
    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)

cdef class VelocityInput(Reference):
    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)

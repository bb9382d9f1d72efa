from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.aid_input cimport AidInput
from imu_attitude.pipeline.gyroscope cimport Gyroscope

cdef double NO_VALUE, FASTEST_DRIVE, FASTEST_TURN

cdef class Odometer(AidInput):
    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)

from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.aid_input cimport AidInput
from imu_attitude.pipeline.correction cimport Correction
from imu_attitude.pipeline.gyroscope cimport Gyroscope
from imu_attitude.pipeline.history cimport History
from imu_attitude.pipeline.turn_log cimport TurnLog

cdef double NO_VALUE, LARGEST, WEAKEST, STRONGEST, BIAS_TOO_LARGE, BIAS_TOO_SMALL, LARGEST_KEPT, LONGEST_AGE
cdef int STRANGE_READINGS

cdef class Magnetometer(AidInput):
    cdef readonly double[3] value
    cdef readonly double scale, largest_size, bias_size
    cdef readonly bint bias_too_large, bias_too_small
    cdef readonly long long rejected_count
    cdef readonly TurnLog log
    cdef bint is_stateless
    cdef double[4] turn
    cdef readonly History history
    cdef Correction correction
    cdef double heard_at
    cdef int strange_run

    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)
    cdef void interrupt(self)
    cdef bint calibrate(self, const double* raw)
    cdef bint is_plausible(self, double size)
    cdef void bring_up_to_date(self, double age, const double* gyro)

cdef double tesla_per_unit(double size)

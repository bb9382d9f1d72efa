from libc cimport math

from imu_attitude.filters cimport status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.activity cimport Activity
from imu_attitude.filters.adaptive.parameters cimport Parameters, TiltRateParameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef class TiltRate(Source):
    cdef TiltRateParameters tuning
    cdef Strapdown strapdown
    cdef Activity activity

    cdef void update_status(self, bint is_outranked)
    cdef void model(self, Measurement out)
    cdef void fuse(self)

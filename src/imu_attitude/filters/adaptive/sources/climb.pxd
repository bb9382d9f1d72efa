from imu_attitude.filters cimport status
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.parameters cimport ClimbParameters, Parameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef double GRAVITY

cdef class Climb(Source):
    cdef ClimbParameters tuning
    cdef Strapdown strapdown
    cdef double seconds, force_sum
    cdef double[3] up_sum

    cdef void update_status(self, bint is_needed)
    cdef void clear(self)
    cdef void model(self, Measurement out)
    cdef void fuse(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport error_model, states
from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.process_noise cimport ProcessNoise
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.motion cimport Motion
from imu_attitude.filters.adaptive.parameters cimport FreeVelocityParameters, Parameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef class FreeVelocity(Source):
    cdef FreeVelocityParameters tuning
    cdef Strapdown strapdown
    cdef ProcessNoise noise
    cdef Motion motion
    cdef double residual_square, peak_quick_square, unseen

    cdef void reset(self)
    cdef void watch_motion(self)
    cdef void update_status(self, bint is_outranked)
    cdef void model(self, Measurement out)
    cdef double drag(self, Py_ssize_t axis)
    cdef double residual(self, Py_ssize_t axis)
    cdef double psd(self)
    @cython.locals(square=double)
    cdef double platform_speed(self)
    cdef double vehicle_speed(self)
    cdef bint has_run_away(self)
    cdef void fuse(self)
    cdef void add_walks(self)

cimport cython

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive.core cimport error_model, states
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.rest_detector cimport RestDetector
from imu_attitude.filters.adaptive.motion.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.parameters cimport Parameters, RestParameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef double GRAVITY

cdef class Rest(Source):
    cdef RestParameters tuning
    cdef RestDetector detector
    cdef Strapdown strapdown
    cdef Steadiness steadiness
    cdef bint knew_bias

    cdef void update_status(self)
    @cython.locals(excess='double[3]', is_first=bint)
    cdef void zero_rate_model(self, Measurement out)
    cdef double doubt_variance(self)
    cdef void gravity_model(self, Measurement out)
    cdef void fuse(self)
    cdef void allow_for_bias_step(self, Py_ssize_t axis)
    cdef double unexplained_tilt_square(self, double force_variance)
    cdef bint contradicts_calibration(self)
    cdef bint bias_spoils_gravity(self)
    cdef void reset(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.core.trail cimport Trail
from imu_attitude.filters.adaptive.cross_checks.heading cimport HeadingCheck
from imu_attitude.filters.adaptive.cross_checks.repeats cimport Repeats
from imu_attitude.filters.adaptive.heading cimport heading_states
from imu_attitude.filters.adaptive.heading.heading_filter cimport HeadingFilter
from imu_attitude.filters.adaptive.parameters cimport Parameters, TrueHeadingParameters
from imu_attitude.filters.adaptive.sources.reading_noise cimport ReadingNoise
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef double NEVER, LEAST_SQUARE
cdef Py_ssize_t NOSE_X, NOSE_Y, YAW_RATE

cdef class TrueHeading(Source):
    cdef TrueHeadingParameters tuning
    cdef HeadingFilter filter
    cdef Strapdown strapdown
    cdef ReadingNoise noise
    cdef Repeats repeats
    cdef HeadingCheck check
    cdef double[3] top
    cdef Trail trail
    cdef double taken_time, accepted_time, last_innovation, mean_innovation, wild_since
    cdef Py_ssize_t accepted, wild_run

    cdef void reset(self)
    cdef bint is_heard(self)
    @cython.locals(entry='double[3]')
    cdef void track(self, double now)
    @cython.locals(entry='double[3]')
    cdef double azimuth_at(self, double time)
    @cython.locals(entry='double[3]')
    cdef double variance_at(self, double time, double claimed)
    cdef void model(self, double heading, double claimed, double time, Measurement out)
    cdef bint fuse(self, double heading, double claimed, double tilt, double time, double now)
    cdef bint update_filter(self, double heading, double claimed, double time)
    cdef void watch_mean_innovation(self, double normalised, double time)
    cdef bint adopt_jump(self, bint agrees, double variance, double time)
    cdef double yaw_rate_at(self, double time)
    cdef void check_tilt(self, double tilt, double time, double now)
    @cython.locals(is_usable=bint)
    cdef bint passes_check(self, double heading, double claimed, double time)
    cdef void allow_for_lag(self, double time)

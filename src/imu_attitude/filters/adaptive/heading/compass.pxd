cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading cimport field_states
from imu_attitude.filters.adaptive.heading.field_filter cimport FieldFilter, FieldReadings
from imu_attitude.filters.adaptive.heading.remaining_drift cimport RemainingDrift
from imu_attitude.filters.adaptive.heading.unevenness cimport Unevenness
from imu_attitude.filters.adaptive.parameters cimport CompassParameters, Parameters, SensorParameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef class Compass(Source):
    cdef FieldFilter filter, rival, former
    cdef SensorParameters sensor
    cdef CompassParameters tuning
    cdef Strapdown strapdown
    cdef RemainingDrift remaining
    cdef FieldReadings readings
    cdef double unit, seconds, turn_variance, silent_seconds, residual_square, fitting_seconds, turned_seconds
    cdef Unevenness unevenness
    cdef double rival_seconds, former_seconds, pose_seconds, known_unevenness
    cdef double[3][3] pose
    cdef bint has_rival, has_former

    cdef void reset(self)
    cdef bint has_north(self)
    cdef void take(self, const double* field)
    cdef void start(self)
    cdef bint update(self, double seconds, double gyro_psd, bint at_rest)
    cdef void follow_main_filter(self)
    cdef void add_missed_turn(self, double variance)
    cdef double limit(self)
    cdef void update_status(self, const double* residual, double seconds, bint at_rest)
    @cython.locals(residual='double[3]')
    cdef void fuse(self, double seconds, bint at_rest)
    cdef void watch_pose(self, double seconds)
    cdef bint holds_iron(self)
    cdef void adopt_direction(self, double residual_size)
    cdef void fuse_adopted(self)
    @cython.locals(residual='double[3]')
    cdef void fit_rival(self, double seconds, bint at_rest)
    cdef bint adopt_rival(self)
    cdef double place_error(self)
    @cython.locals(across=double)
    cdef double bending(self)
    cdef double heading_variance(self)
    @cython.locals(shape='double[2]')
    cdef void watch_unevenness(self, const double* residual, double seconds)
    cdef void forget_unevenness(self)
    cdef void keep_former(self)
    @cython.locals(fits=bint, residual='double[3]')
    cdef void watch_former(self, double seconds)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.heading.compass cimport Compass
from imu_attitude.filters.adaptive.heading.deviation cimport Deviation
from imu_attitude.filters.adaptive.heading.gyro_heading cimport GyroHeading
from imu_attitude.filters.adaptive.heading.heading_filter cimport HeadingFilter
from imu_attitude.filters.adaptive.heading.true_heading cimport TrueHeading
from imu_attitude.filters.adaptive.heading.yaw_rate cimport YawRate
from imu_attitude.filters.adaptive.output.slew cimport HeadingSlew
from imu_attitude.filters.adaptive.parameters cimport HeadingParameters, Parameters
from imu_attitude.filters.adaptive.sources.velocity cimport Velocity

cdef double UNKNOWN

@cython.final
cdef class HeadingChoice:
    cdef HeadingParameters tuning
    cdef double jump_time, compass_variance, compass_share
    cdef double disagreement, disagreeing_seconds
    cdef GyroBias bias
    cdef Velocity velocity
    cdef HeadingSlew slew
    cdef readonly YawRate yaw_rate
    cdef readonly GyroHeading gyro
    cdef readonly Compass compass
    cdef readonly HeadingFilter filter
    cdef Deviation deviation
    cdef TrueHeading true_heading
    cdef bint awaits_truth

    cdef bint has_north(self)
    cdef bint may_jump(self, double now)
    cdef bint is_told(self, double now)
    cdef object compass_status(self, double now)
    cdef void add_missed_turn(self, double variance)
    cdef void start_compass(self, double now)
    cdef void reset_compass(self)
    cdef void resume(self, double now, double angle, double variance, bint is_true)
    cdef void update(self, double now, double seconds, double gyro_psd, bint at_rest, double doubtful_turn)
    cdef void update_filter(self, double now, double seconds, double gyro_psd)
    cdef double norths_apart(self)
    cdef void compare_aids(self, double seconds, double apart)
    cdef void follow_compass(self, double seconds, bint is_measured)
    cdef void steer_by_filter(self)
    cdef void find_remaining_bias(self, double* out)
    cdef double variance(self)
    cdef double unaided_variance(self)
    cdef bint check(self)

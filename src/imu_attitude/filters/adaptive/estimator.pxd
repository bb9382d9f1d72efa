cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading.choice cimport HeadingChoice
from imu_attitude.filters.adaptive.heading.yaw_rate cimport YawRate
from imu_attitude.filters.adaptive.motion.motion cimport Motion
from imu_attitude.filters.adaptive.output.covariance cimport PublishedCovariance
from imu_attitude.filters.adaptive.output.slew cimport Slew
from imu_attitude.filters.adaptive.parameters cimport IntervalParameters, Parameters
from imu_attitude.filters.adaptive.sources.fusion cimport Fusion
from imu_attitude.filters.estimator cimport Estimator

cdef class AdaptiveEstimator(Estimator):
    cdef object settings, mounting, aid_placing
    cdef Parameters parameters
    cdef IntervalParameters interval
    cdef double age, accel_age
    cdef bint has_failed, had_force
    cdef readonly InertialFilter inertial
    cdef Strapdown strapdown
    cdef readonly Motion motion
    cdef YawRate yaw_rate
    cdef readonly Fusion fusion
    cdef Slew slew
    cdef readonly HeadingChoice heading
    cdef PublishedCovariance published_covariance

    cdef assemble(self, const double* bias)
    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void integrate_rate(self, double dt, const double* gyro)
    cdef void integrate_force(self, double dt, const double* accel, bint has_accel)
    cdef void allow_for_clipped_rate(self, double dt, const double* gyro)
    cdef void level(self, double dt, const double* accel)
    cdef void interrupt(self, double seconds)
    cdef void finish_interval(self)
    cdef void filter_interval(self)
    cdef void predict(self)
    cdef void correct(self)
    cdef void recover(self)
    cdef void lose_tilt(self)
    @cython.locals(bias='double[3]')
    cpdef recalibrate(self, object gyro_change, double step_change)
    @cython.locals(bias='double[3]')
    cdef void rebuild(self)
    cdef void find_known_bias(self, double* out)
    @cython.locals(orientation='double[4]')
    cdef void restart(self, const double* bias, double missed_variance)
    cdef void observe_odometry(self, double speed, double yaw_rate)
    cdef void observe_field(self, const double* field)
    cdef Py_ssize_t observe_heading(self, double heading, double variance, double tilt, double age)
    cdef Py_ssize_t observe_velocity(
        self, const double* reading, double variance, double climb_variance, double age
    )
    cdef void publish_orientation(self)
    @cython.locals(bias='double[3]')
    cdef void publish_state(self)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading cimport heading_states
from imu_attitude.filters.adaptive.heading.remaining_drift cimport RemainingDrift
from imu_attitude.filters.adaptive.parameters cimport HeadingParameters, Parameters, SensorParameters

cdef double UNKNOWN_ANGLE

@cython.final
cdef class HeadingFilter:
    cdef SensorParameters sensor
    cdef HeadingParameters tuning
    cdef Strapdown strapdown
    cdef readonly Kalman kalman
    cdef Transition transition
    cdef RemainingDrift remaining
    cdef double[3] nose
    cdef double[2] lessons
    cdef double time, azimuth
    cdef bint is_known, is_new

    cdef double angle(self)
    cdef double drift(self)
    cdef double variance(self)
    cdef double change(self, double seconds, double turn)
    cdef double rate(self)
    cdef void transition_model(self, double seconds, double turn, Transition out)
    cdef void propagate(self, double now, double gyro_psd)
    cdef void set_time(self, double now)
    cdef void add_missed_turn(self, double variance)
    cdef void set_angle(self, double angle, double variance)
    cdef void seed(self, double now, double angle, double variance)
    cdef void follow_compass(self, double angle, double drift, double variance, double share)
    cdef void allow_drift(self, double error, double seconds)
    cdef void inject(self)
    cdef void jump(self, double step, double variance)
    cdef void keep_lessons(self)
    cdef void undo_lessons(self)

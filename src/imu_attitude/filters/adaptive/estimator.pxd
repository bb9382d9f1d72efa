from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport states
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.channel cimport Channel
from imu_attitude.filters.adaptive.compass cimport Compass
from imu_attitude.filters.adaptive.free_motion cimport FreeMotion
from imu_attitude.filters.adaptive.ground cimport Ground
from imu_attitude.filters.adaptive.heading cimport Heading
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.levelling cimport Levelling
from imu_attitude.filters.adaptive.rest cimport Rest
from imu_attitude.filters.adaptive.sensor_noise cimport SensorNoise
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.witness cimport Witness
from imu_attitude.filters.estimator cimport Estimator

cdef double UNKNOWN, SHORTEST_INTERVAL, LONGEST_INTERVAL, LONGEST_HOLD, STARTING, LEAST_GYRO_RANGE
cdef double LEAST_ACCEL_RANGE, CLIPPED_SHARE, ACCEL_CLIP_TIME, LOST_ANGLE, REPORTED_SHARE, DISPUTE_SHARE
cdef double TIMING_ERROR
cdef Py_ssize_t INTERVAL_SAMPLES

cdef class AdaptiveEstimator(Estimator):
    cdef bint on_wheels
    cdef readonly Kalman kalman
    cdef Strapdown strapdown
    cdef Channel gyro, accel
    cdef Activity activity
    cdef Witness witness
    cdef SensorNoise noise
    cdef Levelling levelling
    cdef Rest rest
    cdef FreeMotion free_motion
    cdef Ground ground
    cdef Compass compass
    cdef Heading heading
    cdef double age, accel_age, yaw_variance, north_variance, missed_angle
    cdef double[3] axis

    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void integrate_force(self, double dt, const double* accel, bint has_accel)
    cdef bint interval_is_over(self)
    cdef void finish_interval(self)
    cdef void correct(self, bint lost)
    cdef void predict(self)
    cdef void observe_motion(self)
    cdef void level(self, double dt, const double* accel)
    cdef void lose_tilt(self)
    cdef void lose_heading(self, double variance)
    cdef void allow_for_clipping(self, double dt, bint has_accel)
    cdef void widen_along_sensor_axis(self, Py_ssize_t first, Py_ssize_t axis, double variance)
    cdef void interrupt(self, double seconds)
    cdef void observe_speed(self, double speed)
    cdef void observe_field(self, const double* field)
    cdef void steer_heading(self, double seconds, double yaw_correction)
    cdef void report(self)

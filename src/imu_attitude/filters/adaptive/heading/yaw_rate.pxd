cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement, Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading cimport wheel_states
from imu_attitude.filters.adaptive.parameters cimport Parameters, YawRateParameters
from imu_attitude.filters.adaptive.sources.source cimport Source
from imu_attitude.filters.adaptive.sources.wheel_readings cimport WheelReadings

cdef class YawRate(Source):
    cdef YawRateParameters tuning
    cdef GyroBias bias
    cdef Strapdown strapdown
    cdef WheelReadings readings
    cdef Transition transition
    cdef double[3] last_bias
    cdef readonly double noise_factor
    cdef double seconds, turn, wheel_turn, distance, first_rate
    cdef bint is_sound

    cdef void reset(self)
    cdef bint is_heard(self)
    cdef double drift(self)
    cdef double drift_stddev(self)
    cdef void transition_model(self, double seconds, Transition out)
    cdef void model(self, Measurement out)
    cdef void rest_model(self, double variance, Measurement out)
    cdef void update(self, bint at_rest, double rest_variance)
    cdef void follow_main_filter(self)
    cdef void propagate(self, double seconds)
    cdef void add_to_block(self)
    cdef void fuse_rest(self, double variance)
    @cython.locals(shown=double)
    cdef void fuse(self)
    @cython.locals(is_known=bint)
    cdef void update_status(self)

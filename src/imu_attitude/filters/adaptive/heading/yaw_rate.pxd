cimport cython

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.heading cimport drift_states
from imu_attitude.filters.adaptive.heading.drift_filter cimport DriftFilter
from imu_attitude.filters.adaptive.parameters cimport Parameters, YawRateParameters
from imu_attitude.filters.adaptive.sources.wheel_readings cimport WheelReadings

cdef class YawRate(DriftFilter):
    cdef YawRateParameters tuning
    cdef WheelReadings readings
    cdef double[3] last_bias
    cdef readonly double noise_factor
    cdef double seconds, turn, wheel_turn, distance, first_rate
    cdef bint is_sound

    cdef void reset(self)
    cdef bint is_heard(self)
    cdef double drift(self)
    cdef void model(self, Measurement out)
    cdef void rest_model(self, double variance, Measurement out)
    cdef void update(self, bint at_rest, double rest_variance)
    cdef void follow_main_filter(self)
    cdef void add_walks(self, double seconds)
    cdef void add_to_block(self)
    cdef void fuse_rest(self, double variance)
    @cython.locals(shown=double)
    cdef void fuse(self)
    @cython.locals(is_known=bint)
    cdef void update_status(self)

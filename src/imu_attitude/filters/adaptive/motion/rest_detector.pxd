cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.motion.stillness cimport Stillness
from imu_attitude.filters.adaptive.parameters cimport Parameters, RestDetectorParameters

cdef double GRAVITY
cdef object MANOEUVRING, TURNING, ACCELERATING, LEANING, MISALIGNED, CRUISING, AT_REST

@cython.final
cdef class RestDetector:
    cdef RestDetectorParameters tuning
    cdef GyroBias bias
    cdef readonly Strapdown strapdown
    cdef Stillness stillness
    cdef Steadiness steadiness
    cdef object verdict, last_verdict
    cdef double[3] excess_rate, rest_force
    cdef double acceleration_square, disputed_tilt_square, turn_since_rest
    cdef bint knows_rest_force, has_turned

    cdef void reset(self)
    cdef bint is_at_rest(self)
    cdef bint is_misaligned(self)
    cdef bint feels_gravity_alone(self)
    cdef bint has_just_begun(self)
    cdef bint has_just_stopped(self)
    cdef bint has_given_way(self)
    cdef void update(self, bint at_standstill)
    @cython.locals(disputed=double)
    cdef void judge_force(self, bint at_standstill)
    cdef double find_acceleration_square(self, bint leans)
    cdef double level_force_square(self)
    cdef double horizontal_force_square(self)
    cdef bint is_adrift(self)

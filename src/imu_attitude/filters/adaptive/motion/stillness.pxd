cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.motion.channel cimport Channel
from imu_attitude.filters.adaptive.motion.rest_rates cimport RestRates
from imu_attitude.filters.adaptive.motion.shaking cimport Shaking
from imu_attitude.filters.adaptive.motion.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.parameters cimport Parameters, StillnessParameters

cdef double GRAVITY

@cython.final
cdef class Stillness:
    cdef StillnessParameters tuning
    cdef readonly Channel gyro, accel
    cdef readonly Steadiness steadiness
    cdef readonly Shaking shaking
    cdef readonly RestRates rates
    cdef readonly double probability, unsteady_seconds, rate_variance
    cdef bint has_stretch
    cdef readonly double[3] rate
    cdef double[sizes.BANDS] level
    cdef double[sizes.MOST_HYPOTHESES][sizes.BANDS] levels

    cdef bint is_still(self)
    @cython.locals(is_long=bint)
    cdef bint is_sure(self)
    @cython.locals(is_long=bint)
    cdef bint goes_straight(self)
    cdef void update(self, double seconds, bint at_standstill, bint is_driving, double other_ratio)
    cdef bint feels_gravity(self)
    cdef bint is_start(self)
    cdef void weigh(self, double other_ratio)
    @cython.locals(up='double[3]', is_quietest=bint, k=Py_ssize_t)
    cdef void compare_rate(self)
    cdef void close_stretch(self)

cimport cython

from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.motion.activity cimport Activity
from imu_attitude.filters.adaptive.motion.alignment cimport Alignment
from imu_attitude.filters.adaptive.motion.band_split cimport BandSplit
from imu_attitude.filters.adaptive.motion.channel cimport Channel
from imu_attitude.filters.adaptive.motion.headway cimport Headway
from imu_attitude.filters.adaptive.motion.rest_detector cimport RestDetector
from imu_attitude.filters.adaptive.motion.steadiness cimport Steadiness
from imu_attitude.filters.adaptive.motion.stillness cimport Stillness
from imu_attitude.filters.adaptive.parameters cimport Parameters

@cython.final
cdef class Motion:
    cdef Channel gyro, accel
    cdef readonly Activity activity
    cdef BandSplit band_split
    cdef readonly Headway headway
    cdef Alignment alignment
    cdef readonly Stillness stillness
    cdef Steadiness steadiness
    cdef readonly RestDetector rest
    cdef bint wheels_turned

    cdef void reset(self)
    cdef void finish_interval(self, double seconds)
    cdef void judge(self, double seconds, bint at_standstill, bint is_driving, double rest_ratio)
    @cython.locals(unexplained=double)
    cdef double gyro_fault_square(self)
    cdef bint is_tilt_lost(self)

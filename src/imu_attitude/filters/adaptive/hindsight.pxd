cimport cython

from imu_attitude.filters.adaptive.compass cimport Compass
from imu_attitude.filters.adaptive.free_motion cimport FreeMotion
from imu_attitude.filters.adaptive.process_noise cimport ProcessNoise

cdef double FAULT_RATE, ALIASED_SHARE, BODY_VELOCITY_WALK, TIME_PER_SPEED, IRON_PRIOR

@cython.final
cdef class Hindsight:
    cdef ProcessNoise noise
    cdef double[::1] faults
    cdef Py_ssize_t interval

    cdef void apply(self, FreeMotion motion, Compass compass)
    cdef void begin_interval(self)

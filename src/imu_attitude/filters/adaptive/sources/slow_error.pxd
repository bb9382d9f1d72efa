cimport cython

from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport Parameters, SlowErrorParameters

@cython.final
cdef class SlowError:
    cdef SlowErrorParameters tuning
    cdef double variance

    cdef void learn(self, double product, double reading_variance)
    cdef double as_white(self, double step)

cimport cython

from imu_attitude.filters.adaptive.parameters cimport Parameters, ReadingNoiseParameters

@cython.final
cdef class ReadingNoise:
    cdef ReadingNoiseParameters tuning
    cdef double least_variance, learnt_variance, readings, quiet_readings

    cdef double variance(self, double claimed)
    cdef void learn(self, double difference_square, double predicted_variance, double claimed)

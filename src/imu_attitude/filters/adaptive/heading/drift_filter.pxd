cimport cython
from libc cimport math

from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Transition
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.heading cimport drift_states
from imu_attitude.filters.adaptive.parameters cimport DriftParameters, Parameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef class DriftFilter(Source):
    cdef DriftParameters drift_tuning
    cdef GyroBias bias
    cdef Strapdown strapdown
    cdef Transition transition

    cdef void reset_drift(self, double stddev)
    cdef double drift_stddev(self)
    cdef void transition_model(self, double seconds, Transition out)
    @cython.locals(share=double)
    cdef void propagate(self, double seconds)
    cdef void allow_for_step(self, double step, double variance)

cimport cython
from libc cimport math

from imu_attitude.filters.adaptive.core cimport states, strapdown
from imu_attitude.filters.adaptive.core.kalman cimport Kalman
from imu_attitude.filters.adaptive.core.model_reduction cimport ModelReduction
from imu_attitude.filters.adaptive.parameters cimport CalibrationParameters, Parameters

@cython.final
cdef class Calibration:
    cdef CalibrationParameters tuning
    cdef Kalman kalman
    cdef ModelReduction grades
    cdef double rawness

    cdef void reset(self)
    cdef void add_walk(self, double seconds)
    cdef void allow_for_raw_gyro(self, double rawness)
    @cython.locals(distance='double[3]')
    cdef void weigh_grades(self, double* correction)
    cdef double doubtful_turn(self, double[3][3] turn_sum)
    cdef double matrix_doubt(self)
    cdef bint is_absurd(self)
    cdef bint exceeds(self, Py_ssize_t first, Py_ssize_t count, double limit)

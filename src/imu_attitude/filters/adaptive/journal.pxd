cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport field_model, states, true_heading
from imu_attitude.filters.adaptive.calibration cimport Calibration
from imu_attitude.filters.adaptive.hindsight cimport Hindsight
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.priors cimport Priors
from imu_attitude.filters.adaptive.steering cimport Steering
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.tape cimport Tape

cdef Py_ssize_t WIDTH

@cython.final
cdef class Journal:
    cdef Priors priors
    cdef Calibration calibration
    cdef Steering steering
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef Tape table
    cdef Py_ssize_t steps
    cdef Hindsight hindsight
    cdef double seconds, filter_seconds
    cdef double[4] increment

    cdef void add_step(self, double dt)
    cdef void note_motion(self, double share)
    cdef void finish(self, bint is_level, bint is_cut, bint at_rest, const double* bias, double extra)
    cdef void probe_main(self)
    cdef void probe_compass(self)
    cdef list take_tape(self, Kalman kalman)

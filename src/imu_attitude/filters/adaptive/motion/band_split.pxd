cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.activity cimport Activity
from imu_attitude.filters.adaptive.parameters cimport BandSplitParameters, Parameters

cdef double GRAVITY

@cython.final
cdef class Butterworth:
    cdef double bandwidth
    cdef double[2] quick, ahead, slow_rate

    cdef void step(self, Py_ssize_t axis, double change, double seconds)

@cython.final
cdef class BandSplit:
    cdef BandSplitParameters tuning
    cdef Strapdown strapdown
    cdef Activity activity
    cdef double quick_memory, velocity_times_drag, drag_square, quick_velocity_square, slow_tilt_square
    cdef double[3] drag
    cdef Butterworth velocity_filter, drag_filter
    cdef double[2] slow_force

    cdef void reset(self)
    @cython.locals(across_thrust='double[3]')
    cdef void update(self, const double* accel)
    cdef double fit_drag(self, double seconds)
    cdef void split(self, double drag_coefficient, double seconds)
    cdef void correct(self, double x, double y)

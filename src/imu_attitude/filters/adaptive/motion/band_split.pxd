cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.activity cimport Activity
from imu_attitude.filters.adaptive.motion.butterworth cimport Butterworth
from imu_attitude.filters.adaptive.parameters cimport BandSplitParameters, Parameters

cdef double GRAVITY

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
    @cython.locals(across_thrust='double[3]', seconds=double)
    cdef void update(self, const double* accel)
    cdef double fit_drag(self, double seconds)
    cdef void split(self, double drag_coefficient, double seconds)
    cdef void correct(self, double x, double y)

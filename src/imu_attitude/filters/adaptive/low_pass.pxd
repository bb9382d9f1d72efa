cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, BANDWIDTH, LEAKAGE

@cython.final
cdef class LowPass:
    cdef Strapdown strapdown
    cdef Activity activity
    cdef double age, drag_product, drag_square, quick_square, excess
    cdef double[3] drag
    cdef double[4] level, slope, residual
    cdef double[2] slow_force

    cdef void update(self, const double* accel)
    cdef void track(self, Py_ssize_t i, double signal, double seconds)
    cdef double drag_coefficient(self, double seconds)
    cdef void split(self, double coefficient, double seconds)
    cdef void follow_correction(self, double x, double y)
    cdef void restart(self)

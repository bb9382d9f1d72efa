cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.butterworth cimport Butterworth
from imu_attitude.filters.adaptive.parameters cimport HeadwayParameters, Parameters

@cython.final
cdef class Headway:
    cdef HeadwayParameters tuning
    cdef Strapdown strapdown
    cdef Butterworth velocity_filter, x_filter, y_filter, z_filter
    cdef double[3][3] axis_products, inverse
    cdef double[3] velocity_products
    cdef double velocity_square, memory
    cdef readonly double speed

    @cython.locals(seconds=double)
    cdef void update(self)
    @cython.locals(direction='double[3]', rate='double[3]')
    cdef void follow_axis(self, Butterworth axis_filter, Py_ssize_t i, double seconds)
    @cython.locals(products='double[3]')
    cdef void add_products(self, Butterworth axis_filter, Py_ssize_t i, double seconds)
    @cython.locals(velocity='double[3]')
    cdef void fit(self)
    cdef double slowness(self)

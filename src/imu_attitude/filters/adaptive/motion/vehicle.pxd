cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown

@cython.final
cdef class Vehicle:
    cdef readonly Strapdown strapdown
    cdef double[3][3] mounting, axes
    cdef double[3] position, velocity, rate

    @cython.locals(swing='double[3]')
    cdef void update(self)

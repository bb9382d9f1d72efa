cimport cython

from imu_attitude.filters.adaptive.motion.rest_rates cimport RestRates
from imu_attitude.filters.adaptive.motion.stillness cimport Stillness

@cython.final
cdef class Survey:
    cdef readonly Stillness stillness
    cdef Py_ssize_t blocks
    cdef list spans, parents
    cdef object span

    @cython.locals(gyro='double[3]', accel='double[3]')
    cpdef add(self, double dt, const double[:, :] samples, double other_ratio)
    cpdef skip(self)
    cdef end_stretch(self)
    cdef note_stretch(self)
    @cython.locals(rates=RestRates, k=Py_ssize_t)
    cpdef rests(self)

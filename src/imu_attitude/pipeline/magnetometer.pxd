cimport cython

from imu_attitude.filters cimport algebra

cdef double NO_VALUE, LARGEST, WEAKEST, STRONGEST, BIAS_TOO_LARGE, BIAS_TOO_SMALL, LONGEST_AGE
cdef int STRANGE_READINGS

@cython.final
cdef class Magnetometer:
    cdef readonly double[3] value
    cdef readonly double scale, largest_size, bias_size
    cdef readonly bint bias_too_large, bias_too_small
    cdef readonly long long count, rejected_count
    cdef double[4] turn
    cdef double[3] bias
    cdef double[9] soft_iron
    cdef int strange_run

    cdef bint take(self, const double* raw)
    cdef bint is_plausible(self, double size)
    cdef void bring_up_to_date(self, double age, const double* gyro)

cdef double tesla_per_unit(double size)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.pipeline cimport sizes
from imu_attitude.pipeline.correction cimport Correction

cdef long long RECENT, FEWEST, LEAST_REPEATS, SURVEY_MEMORY
cdef double LEAST_FREEZE, NOISY_SHARE, ROUNDING, SURVEY_SECONDS, BEND_SHARE

@cython.final
cdef class History:
    cdef Correction correction
    cdef readonly double gain, jump, size
    cdef readonly long long count, repeats, stuck_count, surveys
    cdef readonly bint is_stuck
    cdef double fine_step, least_range, unit, repeat_seconds, quantum, unsurveyed, newest_variance
    cdef bint has_repeats, is_judged
    cdef double[3] variance
    cdef long long[3] axis_repeats
    cdef double[sizes.HISTORY][3] values
    cdef long long[sizes.HISTORY] repeat_counts

    cpdef void set_unit(self, double unit)
    cdef long long place(self, long long back)
    cdef double at(self, long long back, long long axis)
    cdef double step(self, long long back, long long axis)
    cdef double largest_step(self, long long back)
    cdef void calibrated(self, long long back, double* out)
    cdef void smooth_over(self, long long back)
    @cython.locals(slot='long long')
    cdef void add(self, double x, double y, double z, double dt)
    @cython.locals(usual='long long', back='long long')
    cdef void repeat(self, double dt)
    @cython.locals(steps='long long', back='long long')
    cdef bint was_noisy(self)
    @cython.locals(first='long long', second='long long', same='long long')
    cdef bint has_come_back(self, long long steps)
    @cython.locals(total='long long', back='long long')
    cdef long long reversals(self, long long newest, long long steps, long long axis)
    @cython.locals(longest='long long')
    cdef void count_axis_repeats(self)
    @cython.locals(steps='long long', changes='long long', back='long long', is_inside=bint)
    cdef bint axis_was_noisy(self, long long axis)
    cdef void stick(self)
    @cython.locals(back='long long')
    cdef void survey(self)
    cpdef double noise(self)
    cpdef double lasting_noise(self)
    cpdef double least_noise(self)
    cdef bint is_older_than(self, long long samples)
    cdef bint was_constant(self, long long samples)

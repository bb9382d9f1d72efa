cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra, fault
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.core.trail cimport Trail
from imu_attitude.filters.adaptive.cross_checks.cross_check cimport CrossCheck
from imu_attitude.filters.adaptive.cross_checks.rotation_fit cimport RotationFit
from imu_attitude.filters.adaptive.parameters cimport Parameters, VelocityCheckParameters

cdef double GRAVITY
cdef Py_ssize_t TURN, X, Y, STAMP, ARRIVAL

@cython.final
cdef class VelocityCheck(CrossCheck):
    cdef VelocityCheckParameters tuning
    cdef Strapdown strapdown
    cdef Trail trail
    cdef double[3] integrals
    cdef double[2] corrections
    cdef double[3][4] recent, ends
    cdef Py_ssize_t recent_count, end_count
    cdef double noise_variance
    cdef RotationFit by_stamp, by_arrival, mirrored, in_body
    cdef bint is_clock_off, is_frozen

    cdef void interrupt(self)
    @cython.locals(entry='double[3]')
    cdef void track(self, double now, const double* arm_velocity)
    cdef void correct(self, double x, double y)
    cdef void take(
        self, const double* reading, double variance, double time, double now, bint is_repeat, double drift
    )
    @cython.locals(allowed=double, shown=double)
    cdef bint is_wild(self, double variance)
    @cython.locals(clock=Py_ssize_t, given='double[3][3]', turned='double[3][3]', felt='double[2]', shown='double[2]')
    cdef void compare(self, double variance, double drift)
    @cython.locals(felt='double[3][3]')
    cdef void find_felt_jolt(self, Py_ssize_t clock, double* out)
    cdef void find_jolt(self, Py_ssize_t clock, double[3][3] velocities, double* out)
    cdef void judge(self, bint is_repeat)
    cdef void clear_fits(self)
    @cython.locals(fit=RotationFit, is_clear=bint)
    cdef bint refutes(self, double north)

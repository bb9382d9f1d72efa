cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, mems
from imu_attitude.filters.adaptive.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.kalman cimport Kalman
from imu_attitude.filters.adaptive.remaining_drift cimport RemainingDrift
from imu_attitude.filters.adaptive.scatter cimport Scatter
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.trail cimport Trail

cdef Py_ssize_t ANGLE, DRIFT, SCALE, JUMP_READINGS
cdef double SCALE_PRIOR, SCALE_WALK, TIMING_ERROR, SHORTEST_STEP, GATE, JUMP_SECONDS
cdef double LEAN_MEMORY

@cython.final
cdef class TrueHeading:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef RemainingDrift remaining
    cdef Scatter scatter
    cdef Trail trail
    cdef double[3] nose, pointing
    cdef double time, azimuth, accepted_at, heard_at, innovation, lean, wild_since
    cdef bint is_known, has_snapped
    cdef Py_ssize_t accepted, wild_run

    cdef double angle(self)
    cdef double drift(self)
    cdef double variance(self)
    cdef double rate(self)
    cdef void track(self, double now)
    cdef void propagate(self, double now, double gyro_density)
    cdef void lose(self, double variance)
    cdef void mark(self, double now)
    cdef void adopt(self, double now, double angle, double variance)
    cdef void lean_on(self, double angle, double drift, double variance, double share)
    cdef void update(self, double innovation, double variance)
    cdef bint observe(self, double heading, double claimed, double then, double now)
    cdef void accept(self, double then)
    cdef void watch_lean(self, double normalised, double then)
    cdef void allow_drift(self, double seconds)
    cdef bint is_jump(self, bint agrees, double noise, double then)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages, states
from imu_attitude.filters.adaptive.north cimport North
from imu_attitude.filters.adaptive.scatter cimport Scatter
from imu_attitude.filters.adaptive.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.trail cimport Trail
from imu_attitude.filters.adaptive.kalman cimport Kalman

cdef double GRAVITY, SHORTEST_STEP, SLOPE_SPAN, GATE, SEED_SPEED, UNSEEN_FORCE, LASTING_SECONDS, WRONG_TILT
cdef double LEAN_MEMORY, MOST_LEAN, DOUBT, TIMEOUT, LONGEST_COAST, COASTING_TILT, CLIMB_DENSITY, MOVING
cdef Py_ssize_t MOST_PENDING, LASTING_READINGS

@cython.final
cdef class VelocityAid:
    cdef Strapdown strapdown
    cdef Kalman kalman
    cdef North north
    cdef Scatter scatter
    cdef Trail trail
    cdef double[3] arm, origin, expected, slope, residual
    cdef double[96] pending
    cdef Py_ssize_t pending_count, restarts, wild_count, wild_run
    cdef bint is_heard, is_active, is_absolute, is_moving, needs_seed, was_misled
    cdef double[2] latest, innovations, normalised, lean
    cdef double failed_at, heard_at, accepted_at, latest_at, climb_at, now, wild_since, age

    cdef bint is_travelling(self)
    cdef bint is_carried(self)
    cdef bint is_seeking(self)
    cdef bint is_fresh(self)
    cdef void take(self, const double* reading, double then, double now)
    cdef void track(self, double now)
    cdef void notice_restart(self)
    cdef void propagate(self, double gyro_density, bint travelling)
    cdef void carry_origin(self)
    cdef void lose_heading(self, double variance)
    cdef void make_absolute(self)
    cdef bint has_ended(self)
    cdef void observe(self, bint rolling)
    cdef void observe_reading(self, Py_ssize_t first, bint rolling)
    cdef void watch_lean(self)
    cdef bint is_leap(self, double x, double y, double then, double noise)
    cdef void observe_climb(self, double noise)
    cdef void compare(self, Py_ssize_t first)
    cdef void sense(self, Py_ssize_t axis, double x, double y)
    cdef void sense_turn_of(self, Py_ssize_t axis, const double* velocity)
    cdef void seed(self, Py_ssize_t first, bint rolling)
    cdef void seed_axis(self, Py_ssize_t axis, Py_ssize_t first)
    cdef void move_origin(self, double x, double y)
    cdef void shift(self, Py_ssize_t axis, double step)
    cdef void reject(self, double then)
    cdef void follow_correction(self, bint travelling)

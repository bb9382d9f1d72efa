cimport cython

from imu_attitude.pipeline.cadence cimport Cadence

cdef long long NO_STAMP
cdef double BACKWARD_JUMP, LONGEST_HOLE, SLOWEST_STEP, FROZEN_SECONDS
cdef int FROZEN_REPEATS, LONGEST_BUNCH, SETTLE_SAMPLES

@cython.final
cdef class SampleClock:
    cdef readonly Cadence cadence
    cdef Cadence parked_cadence
    cdef readonly double dt, unseen, constant_dt, longest_hole, last_jump, last_restart
    cdef readonly bint restarted, resumed, faulty, stampless
    cdef readonly long long missing_count, repeated_count, backward_count, hole_count, jump_count
    cdef readonly long long restart_count, stray_count, last_arrival
    cdef bint started
    cdef long long first, latest, previous, abandoned, last_stamp, stamp_arrival, repeats, earlier_repeats
    cdef int since_jump, run_behind
    cdef double regular_within, jump, stamp_spent, threshold

    cdef void advance(self, long long stamp, long long arrival)
    @cython.locals(is_odd=bint, is_past=bint)
    cdef void advance_with_care(self, long long stamp, long long arrival)
    @cython.locals(loops=bint, unusual=bint)
    cdef bint is_useless(self, long long stamp, long long arrival)
    cdef double seconds_on_stamp(self, long long arrival)
    cdef void begin(self, long long time)
    @cython.locals(was_frozen=bint)
    cdef void change_source(self, long long time, long long arrival)
    cdef void follow(self, long long time)
    cdef void step_forward(self, long long time, double step)
    cdef void jump_forward(self, long long time, double step)
    cdef bint is_new_timeline(self, long long time, double back)
    cdef void restart(self, long long time, double step)
    cdef void leave_timeline(self, long long time, double step)
    cdef void return_from_stray(self, long long time, double longest)
    cdef void lag_behind(self, long long time)

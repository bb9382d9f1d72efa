cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.activity cimport Activity
from imu_attitude.filters.adaptive.strapdown cimport Strapdown

cdef double GRAVITY, BANDWIDTH, DAMPING, LONGEST_STEP, THRUST_MEMORY, DRAG_MEMORY, LEAST_DRAG
cdef double SWING_MEMORY, OPINION_MEMORY, SWING_ALLOWANCE, VARIANCE_ALLOWANCE, LEAST_DISAGREEMENT
cdef double PLAIN_LEAN, SAG_SHARE, SAG_MEMORY, BIAS_SECONDS, PLAINLY_ROUGH, AGILE_ACCELERATION
cdef double CALM_ACCELERATION, LEAST_ACCELERATION, ONSET_FACTOR, ONSET_MEMORY, DOUBT_RISE, DOUBT_FALL
cdef double MILD_SWING, LEAST_DOUBT, ALARMING_DOUBT, LARGEST_DOUBT

@cython.final
cdef class Witness:
    cdef double age, drag_product, drag_square, swing, peak_swing, dispute, sag, lasting_doubt
    cdef double passing_doubt, doubt
    cdef double[3] thrust, across
    cdef double[2] drag, opinion
    cdef double[4] level, slope, residual

    cdef void update(self, Strapdown strapdown, const double* accel, Activity activity, bint has_rested)
    cdef void find_drag(self, Strapdown strapdown, const double* accel, double seconds)
    cdef void track(self, Py_ssize_t i, double signal, double seconds)
    cdef void form_opinion(self, double seconds)
    cdef double unexplained(self, double tilt_variance)
    cdef void blame(self, double excess, Activity activity, bint bias_is_known, double seconds)
    cdef bint is_content(self)
    cdef bint is_alarmed(self)
    cdef void follow_correction(self, double x, double y)
    cdef void restart(self)

cdef double as_doubt(double excess)

cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.parameters cimport Parameters, RestRatesParameters, SensorParameters

cdef Py_ssize_t NO_REST_YET
cdef double LEAST_WEIGHT

@cython.final
cdef class RestRates:
    cdef SensorParameters sensor
    cdef RestRatesParameters tuning
    cdef Py_ssize_t count, newest, stretch_count, parent
    cdef Py_ssize_t[sizes.MOST_HYPOTHESES] stretches
    cdef readonly double[sizes.MOST_HYPOTHESES][3] rates
    cdef readonly double[sizes.MOST_HYPOTHESES] variances, times, weights, stabilities, gains
    cdef readonly double[sizes.MOST_HYPOTHESES] agreements, turn_densities
    cdef readonly double now, gentle_turn, turn_density, rest_density, stable_density

    cdef void elapse(self, double seconds)
    cdef void expect_turns(self, double smooth_share)
    cdef double age(self, Py_ssize_t k)
    cdef void compare(
        self, const double* rate, double variance, const double* up, bint is_quietest, double quiet_ratio
    )
    cdef void allow_for_repeats(self, double closest, double newest)
    cdef double wander(self, Py_ssize_t k, double about_up, double spread)
    @cython.locals(heaviest=Py_ssize_t)
    cdef Py_ssize_t leader(self)
    cdef double spread(self, Py_ssize_t k, double across_square, double variance)
    cdef double likelihood_ratio(self)
    @cython.locals(lightest=Py_ssize_t)
    cdef void add(self, const double* rate, double variance, double probability)

cdef double normal(double value, double stddev)
cdef double student(double value, double scale)
cdef double cauchy(double value, double scale)
cdef double voigt(double value, double scale, double stddev)

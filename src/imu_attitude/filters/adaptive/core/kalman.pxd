cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive.core cimport sizes
from imu_attitude.filters.adaptive.core.jacobian cimport Jacobian, Measurement, Transition

cdef double LEAST_VARIANCE_SHARE, ROUNDING_SHARE
cdef Py_ssize_t CHECKS_PER_FACTORISATION

cdef class Recorder:
    cdef void propagated(self, Transition transition, Py_ssize_t size)
    cdef void scaled(self, Py_ssize_t state, double factor, Py_ssize_t size)
    cdef void updated(
        self, Jacobian jacobian, Py_ssize_t row, const double* gain, double stddev, double innovation,
        Py_ssize_t size
    )

@cython.final
cdef class Kalman:
    cdef readonly Py_ssize_t size
    cdef readonly double[sizes.MOST_STATES] nominal, error
    cdef readonly double[sizes.MOST_STATES][sizes.MOST_STATES] covariance
    cdef Recorder recorder
    cdef bint has_failed
    cdef Py_ssize_t checks
    cdef double[3] considered_nominal, considered_error
    cdef double[3][3] considered_covariance
    cdef double[sizes.MOST_STATES] cross_covariance
    cdef double[sizes.MOST_ROWS][sizes.MOST_STATES] normalised_gains, propagated_rows
    cdef double[sizes.MOST_ROWS] error_changes
    cdef double[sizes.MOST_STATES][sizes.MOST_STATES] cholesky

    cdef double estimate(self, Py_ssize_t state)
    cdef double variance(self, Py_ssize_t state)
    cdef double variance_along(self, Py_ssize_t first, const double* direction)
    cdef void covariance_with(self, Jacobian jacobian, Py_ssize_t row, double* out)
    cdef void add_covariance_with(self, Jacobian jacobian, Py_ssize_t row, double* out)
    cdef double predicted_error(self, Jacobian jacobian, Py_ssize_t row)
    cdef double predicted_variance(self, Jacobian jacobian, Py_ssize_t row)
    cdef double innovation(self, Measurement measurement, Py_ssize_t row)
    cdef double innovation_variance(self, Measurement measurement, Py_ssize_t row)
    cdef double chi_square(self, Measurement measurement)
    cdef void propagate(self, Transition transition)
    cdef void scale(self, Py_ssize_t state, double factor)
    cdef void add_noise(self, Py_ssize_t first, Py_ssize_t count, double variance)
    cdef void add_bounded_noise(
        self, Py_ssize_t first, Py_ssize_t count, double variance, double largest_stddev
    )
    cdef void add_slow_change(self, Py_ssize_t first, Py_ssize_t count, double change, double share)
    cdef void add_noise_along(
        self, Py_ssize_t first, Py_ssize_t count, const double* direction, double variance
    )
    cdef void correlate_noise(self, Py_ssize_t first, Py_ssize_t second, double covariance)
    cdef void update(self, Measurement measurement)
    cdef bint update_within(self, Measurement measurement, double gate)
    cdef double update_softly(self, Measurement measurement, double gate)
    cdef void update_error(self, Measurement measurement, Py_ssize_t row)
    cdef void update_covariance(self, Py_ssize_t rows)
    cdef void begin_considering(self, Py_ssize_t first)
    cdef void end_considering(self, Py_ssize_t first)
    cdef void inject(self, const double* correction)
    cdef Py_ssize_t augment(self, Py_ssize_t count)
    cdef void reset_error(self, Py_ssize_t first, Py_ssize_t count, double variance)
    cdef void limit(self, Py_ssize_t first, Py_ssize_t count, double largest_stddev)
    cdef void reset(self, Py_ssize_t first, Py_ssize_t count, double value, double stddev)
    cdef void copy_from(self, Kalman other)
    cdef bint check(self)
    cdef bint is_positive(self)

cdef double row_times(Jacobian jacobian, Py_ssize_t row, const double* vector)

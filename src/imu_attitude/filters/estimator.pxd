cdef class Estimator:
    cdef readonly double[4] orientation
    cdef readonly double[9] covariance
    cdef readonly double[3] gyro_bias
    cdef readonly bint levelled, has_north, has_true_heading, at_rest, has_rested, field_disturbed
    cdef readonly double moving_seconds, disagreement, field_bending
    cdef readonly Py_ssize_t rebuild_count
    cdef int clipped_gyro_axis, clipped_accel_axis

    cpdef recalibrate(self, object gyro_change, double step_change)
    cdef void step(self, double dt, const double* gyro, const double* accel, bint has_accel)
    cdef void observe_field(self, const double* field)
    cdef void observe_odometry(self, double speed, double yaw_rate)
    cdef Py_ssize_t observe_heading(self, double heading, double variance, double tilt, double age)
    cdef Py_ssize_t observe_velocity(self, const double* reading, double variance, double climb_variance, double age)
    cdef void interrupt(self, double seconds)

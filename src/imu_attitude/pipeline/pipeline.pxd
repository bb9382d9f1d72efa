cimport cython
from libc cimport math

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.accelerometer cimport Accelerometer
from imu_attitude.pipeline.clock cimport SampleClock
from imu_attitude.pipeline.magnetometer cimport Magnetometer
from imu_attitude.pipeline.output cimport Output
from imu_attitude.pipeline.reading_queue cimport ReadingQueue
from imu_attitude.pipeline.turn_log cimport TurnLog

cdef int AT_REST, FIELD_DISTURBED, FAULT, RESTARTED
cdef double NO_VALUE, FASTEST_TURN, FASTEST_DRIVE, UNSEEN_AFTER, LONGEST_BRIDGE

@cython.final
cdef class Pipeline:
    cdef readonly object settings, mounting, position
    cdef readonly SampleClock clock
    cdef readonly Accelerometer accelerometer
    cdef readonly Magnetometer magnetometer
    cdef readonly ReadingQueue fields, speeds
    cdef readonly TurnLog gravity_log, field_log
    cdef readonly Estimator estimator
    cdef readonly Output output
    cdef readonly double gyro_scale, seconds, field_seconds, speed_seconds
    cdef readonly long long samples, rejected_count, gyro_rejected_count, clipped_count
    cdef object diagnosis, parked
    cdef bint use_mag, stateless, with_motion
    cdef double[3] gyro
    cdef double[3] raw_accel
    cdef double[3] angle
    cdef double skipped

    cpdef void add_field(self, long long stamp, double x, double y, double z)
    cpdef void add_speed(self, long long stamp, double speed)
    cpdef void step(
        self, long long stamp, long long arrival, double gx, double gy, double gz, double ax, double ay, double az
    )

    @cython.locals(
        stamps='const long long[::1]', arrivals='const long long[::1]', has_arrivals=bint,
        gyro='const double[:, ::1]', accel='const double[:, ::1]',
        field_before='const long long[::1]', field_stamps='const long long[::1]', field='const double[:, ::1]',
        speed_before='const long long[::1]', speed_stamps='const long long[::1]', speed='const double[:, ::1]',
        orientation='double[:, ::1]', covariance='double[:, ::1]', bias='double[:, ::1]',
        flags='unsigned char[::1]', dt='double[::1]', rate='double[:, ::1]', linear='double[:, ::1]',
        force='double[:, ::1]', n=Py_ssize_t, f=Py_ssize_t, s=Py_ssize_t, arrival='long long',
    )
    cdef run_arrays(self, samples, outputs)

    cdef void follow_clock(self, long long stamp, long long arrival)
    cdef void interrupt_logs(self)
    cdef bint take_gyro(self, double x, double y, double z)
    cdef bint take_accel(self, double x, double y, double z)
    cdef void update_estimator(self, long long stamp)
    cdef double bridge_rejected(self)
    cdef void observe_field(self)
    @cython.locals(tilt_valid=bint)
    cdef void update_output(self, bint accepted)

cimport cython

from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline.accel_stream cimport AccelStream
from imu_attitude.pipeline.accelerometer cimport Accelerometer
from imu_attitude.pipeline.aid_input cimport AidInput
from imu_attitude.pipeline.clock cimport SampleClock
from imu_attitude.pipeline.gyroscope cimport Gyroscope
from imu_attitude.pipeline.noise cimport NoiseWatch
from imu_attitude.pipeline.output cimport Output
from imu_attitude.pipeline.spikes cimport SpikeGuard
from imu_attitude.pipeline.turn_log cimport TurnLog

cdef int AT_REST, FIELD_DISTURBED, FAULT, RESTARTED
cdef double UNSEEN_AFTER, LONGEST_BRIDGE

@cython.final
cdef class Pipeline:
    cdef readonly object settings, mounting, position, antenna
    cdef readonly NoiseWatch noise
    cdef readonly SpikeGuard spikes
    cdef readonly SampleClock clock
    cdef readonly Gyroscope gyroscope
    cdef readonly Accelerometer accelerometer
    cdef readonly dict aids
    cdef readonly TurnLog gravity_log
    cdef readonly Estimator estimator
    cdef readonly Output output
    cdef readonly double seconds
    cdef readonly long long samples, rejected_count, clipped_count
    cdef readonly bint is_split
    cdef AccelStream accel_stream
    cdef set heard
    cdef AidInput first_heard
    cdef object parked, make
    cdef bint stateless, with_motion, with_output, is_sound, has_accel_topic, may_be_split
    cdef double[3] raw_accel
    cdef double skipped, next_look

    @cython.locals(source=AidInput, each=AidInput)
    cdef AidInput hear(self, aid)
    cpdef void step(
        self, long long stamp, long long arrival, double gx, double gy, double gz, double ax, double ay, double az
    )

    @cython.locals(
        stamps='const long long[::1]', arrivals='const long long[::1]', has_arrivals=bint,
        gyro='const double[:, ::1]', accel='const double[:, ::1]',
        orientation='double[:, ::1]', covariance='double[:, ::1]', bias='double[:, ::1]',
        flags='unsigned char[::1]', dt='double[::1]', rate='double[:, ::1]', linear='double[:, ::1]',
        force='double[:, ::1]', n=Py_ssize_t, source=AidInput, arrival='long long',
    )
    cdef run_arrays(self, samples, outputs)

    @cython.locals(source=AidInput)
    cdef void follow_clock(self, long long stamp, long long arrival)
    @cython.locals(source=AidInput)
    cdef void interrupt_logs(self)
    cdef bint take_split_accel(self, long long stamp)
    cdef bint take_accel(self, double x, double y, double z)
    cdef void count_rejected(self)
    cdef void integrate(self, double dt, const double* gyro, const double* accel, bint usable)
    @cython.locals(source=AidInput)
    cdef void update_estimator(self, long long stamp)
    cdef double bridge_rejected(self)
    @cython.locals(has_gravity=bint, has_rate=bint, is_valid=bint)
    cdef void update_output(self)

cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.estimator cimport Estimator
from imu_attitude.pipeline cimport sizes
from imu_attitude.pipeline.gyroscope cimport Gyroscope

cdef int FOREIGN_READINGS
cdef double SAME_CLOCK

cdef class AidInput:
    cdef readonly object aid
    cdef readonly bint is_on
    cdef readonly double offset, used_at
    cdef readonly long long count
    cdef long long[sizes.QUEUE] stamps
    cdef double[sizes.QUEUE][sizes.WIDEST] values
    cdef double[sizes.WIDEST] reading
    cdef int width, head, size, foreign_run
    cdef double age, latest
    cdef bint uses_all
    cdef const long long[::1] batch_before, batch_stamps
    cdef const double[:, ::1] batch_values
    cdef Py_ssize_t fed
    cdef AidInput next_heard

    cdef bint accepts(self)
    cdef bint apply(self, Estimator estimator, Gyroscope gyro, double seconds)
    cdef void interrupt(self)
    cpdef add(self, long long stamp, reading)
    cdef void feed(self, Py_ssize_t sample)
    cdef void put(self, long long stamp)
    cdef void use(self, long long now, bint stampless, Estimator estimator, Gyroscope gyro, double seconds)
    @cython.locals(foreign=bint)
    cdef bint take_next(self, long long now, bint stampless)
    cdef void forget_future(self, long long now, double jump)
    cdef void drop(self)

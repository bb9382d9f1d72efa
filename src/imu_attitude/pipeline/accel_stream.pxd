from imu_attitude.pipeline.aid_input cimport AidInput

cdef double NO_VALUE, LONGEST_HOLD

cdef class AccelStream(AidInput):
    cdef double[3] value
    cdef bint is_missing

    cdef bint accepts(self)
    cdef void merge(self, long long now, bint stampless, double seconds)

cimport cython

from imu_attitude.pipeline.output cimport Output
from imu_attitude.ros.attitude.imu_relay cimport ImuRelay
from imu_attitude.ros.attitude.inputs.tally cimport Tally
from imu_attitude.ros.attitude.tf.broadcaster cimport TfOutput

cdef int RESTARTED

@cython.final
cdef class SampleLoop:
    cdef ImuRelay relay
    cdef Tally tally
    cdef TfOutput tf
    cdef object publish, owner
    cdef readonly str frame_id
    cdef public list polled
    cdef public bint has_sim_time, has_side_outputs

    @cython.locals(now=double, taken='long long', sent='long long', info=dict)
    cpdef run(self, wait, source, double due)
    @cython.locals(relay=ImuRelay, output=Output, arrival='long long')
    cdef filter(self, bytes data, long long sent, long long taken)
    @cython.locals(tally=Tally)
    cdef bint accept(self, bytes data) except -1

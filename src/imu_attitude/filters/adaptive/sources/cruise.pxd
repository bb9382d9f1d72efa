from imu_attitude.filters cimport status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.motion.vehicle cimport Vehicle
from imu_attitude.filters.adaptive.parameters cimport CruiseParameters, Parameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef class Cruise(Source):
    cdef CruiseParameters tuning
    cdef Vehicle vehicle
    cdef double peak_residual_square, unseen

    cdef void reset(self)
    cdef void reset_to(self, double speed)
    cdef void update_status(self, bint is_needed)
    cdef void watch_speed(self, bint at_rest)
    cdef void add_walk(self)
    cdef void model(self, Measurement out)
    cdef double residual(self)
    cdef void fuse(self)

from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.vehicle cimport Vehicle
from imu_attitude.filters.adaptive.parameters cimport OdometryParameters, Parameters
from imu_attitude.filters.adaptive.sources.source cimport Source
from imu_attitude.filters.adaptive.sources.wheel_readings cimport WheelReadings

cdef class Odometry(Source):
    cdef OdometryParameters tuning
    cdef Vehicle vehicle
    cdef Strapdown strapdown
    cdef WheelReadings wheel_readings
    cdef bint is_at_standstill
    cdef double slip_seconds, residual_sum
    cdef Py_ssize_t readings

    cdef void reset(self)
    cdef void start(self)
    cdef void seed(self)
    cdef void take(self, double speed)
    cdef void update_status(self, Source wheels)
    cdef void model(self, Measurement out)
    cdef void add_walks(self)
    cdef void fuse(self)
    cdef void finish_interval(self)

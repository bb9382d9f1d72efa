from imu_attitude.filters cimport algebra, status
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.gyro_bias cimport GyroBias
from imu_attitude.filters.adaptive.core.jacobian cimport Measurement
from imu_attitude.filters.adaptive.core.strapdown cimport Strapdown
from imu_attitude.filters.adaptive.motion.vehicle cimport Vehicle
from imu_attitude.filters.adaptive.parameters cimport Parameters, WheelsParameters
from imu_attitude.filters.adaptive.sources.source cimport Source

cdef Py_ssize_t FORWARD, SIDEWAYS, UPWARD

cdef class Wheels(Source):
    cdef WheelsParameters tuning
    cdef Vehicle vehicle
    cdef Strapdown strapdown
    cdef GyroBias bias
    cdef double mean_chi_square, settled_seconds
    cdef readonly double wait
    cdef double[3] last_velocity

    cdef void reset(self)
    cdef void pause(self)
    cdef void update_status(self, bint must_pause, bint knows_velocity, bint has_odometry)
    cdef bint is_shaken(self)
    cdef void start(self, bint knows_velocity)
    cdef void stop(self)
    cdef void model(self, Py_ssize_t axis, Measurement out)
    cdef double horizontal_velocity_variance(self)
    cdef void add_walks(self)
    cdef void fuse(self)

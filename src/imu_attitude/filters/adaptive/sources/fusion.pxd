cimport cython
from libc cimport math

from imu_attitude.filters.adaptive.core cimport states
from imu_attitude.filters.adaptive.core.inertial_filter cimport InertialFilter
from imu_attitude.filters.adaptive.cross_checks.wheels cimport WheelCheck
from imu_attitude.filters.adaptive.motion.motion cimport Motion
from imu_attitude.filters.adaptive.motion.vehicle cimport Vehicle
from imu_attitude.filters.adaptive.parameters cimport Parameters
from imu_attitude.filters.adaptive.sources.climb cimport Climb
from imu_attitude.filters.adaptive.sources.cruise cimport Cruise
from imu_attitude.filters.adaptive.sources.free_velocity cimport FreeVelocity
from imu_attitude.filters.adaptive.sources.odometry cimport Odometry
from imu_attitude.filters.adaptive.sources.rest cimport Rest
from imu_attitude.filters.adaptive.sources.tilt_rate cimport TiltRate
from imu_attitude.filters.adaptive.sources.velocity cimport Velocity
from imu_attitude.filters.adaptive.sources.wheel_readings cimport WheelReadings
from imu_attitude.filters.adaptive.sources.wheels cimport Wheels

@cython.final
cdef class Fusion:
    cdef Parameters parameters
    cdef InertialFilter inertial
    cdef Motion motion
    cdef bint is_on_wheels
    cdef Vehicle vehicle
    cdef Rest rest
    cdef TiltRate tilt_rate
    cdef FreeVelocity free_velocity
    cdef Climb climb
    cdef readonly Wheels wheels
    cdef readonly WheelReadings wheel_readings
    cdef WheelCheck wheel_check
    cdef Odometry odometry
    cdef Cruise cruise
    cdef Velocity velocity

    cdef void take_odometry(self, double speed, double yaw_rate)
    cdef void finish_odometry(self, double seconds)
    cdef bint is_travelling(self)
    cdef bint is_driving(self)
    cdef bint measures_motion(self)
    cdef void judge_wheels(self)
    cdef void fuse(self)
    cdef bint shows_accel_bias(self)
    cdef void fuse_receiver(self)
    cdef void restart_free_velocity(self)
    cdef void fuse_wheels(self)

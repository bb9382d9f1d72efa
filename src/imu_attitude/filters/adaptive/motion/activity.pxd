cimport cython

from imu_attitude.filters cimport algebra
from imu_attitude.filters.adaptive cimport averages
from imu_attitude.filters.adaptive.parameters cimport ActivityParameters, Parameters, SensorParameters

cdef double GRAVITY

@cython.final
cdef class Activity:
    cdef SensorParameters sensor
    cdef ActivityParameters tuning
    cdef double age, tilt_rate_square, jolt_square, agility, roughness, peak_departure_square
    cdef double size_error, peak_size_error, yaw_rate
    cdef double[3] last_rate, mean_rate, mean_force, force_departure

    @cython.locals(tilt_rate='double[3]', memory=double)
    cdef void update(self, double seconds, const double* gyro, const double* accel)
    @cython.locals(mean_tilt_rate='double[3]')
    cdef bint is_tumbling(self)
    cdef void remove_vertical(self, double* out)
    cdef void watch_manoeuvre(self, double seconds, const double* gyro, const double* accel)
    @cython.locals(uprightness=double)
    cdef double manoeuvre_lean_square(self)

cimport cython

from imu_attitude.pipeline.history cimport History

cdef double LOOK_EVERY, GYRO_DENSITY, ACCEL_DENSITY, SUSTAINED, DEGREES_RATIO, DEGREES_NOISE
cdef long long FEWEST_SURVEYS

@cython.final
cdef class NoiseWatch:
    cdef readonly History gyro
    cdef History accel
    cdef long long samples
    cdef readonly long long looks, looks_like_degrees
    cdef double looked_at, spell
    cdef readonly double vibration_seconds
    cdef readonly tuple vibration

    @cython.locals(gyro=double, accel=double, worst=double)
    cdef double look(self, long long samples, double seconds)
    cdef void vibrate(self, double seconds, double gyro, double accel)

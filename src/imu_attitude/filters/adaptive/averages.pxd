cdef double NOT_DENORMAL

cdef double moving_average(double mean, double value, double seconds, double memory)
cdef double rise_and_fall(double mean, double value, double seconds, double rise, double fall)
cdef double saturate(double value, double limit)
cdef double smooth_step(double value, double middle)

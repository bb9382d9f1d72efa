cdef double SHORT, MEDIUM, LONG, NOT_DENORMAL, LONGEST

cdef double follow(double mean, double value, double seconds, double memory)
cdef double rise_and_fall(double mean, double value, double seconds, double rise, double fall)
cdef double saturate(double value, double limit)
cdef double share_above(double value, double middle)

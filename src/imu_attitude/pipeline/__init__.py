"""The one path from raw samples to estimates, shared by the node, the command line and the API."""

from imu_attitude.filters import algebra

COMPILED = not algebra.__file__.endswith('.py')
UNCOMPILED_NOTICE = (
    'imu_attitude is running uncompiled, which gives the same results and is fast enough for about 200 Hz. '
    'For more, install a C compiler, the Python headers and Cython, then build or install it again.'
)

"""A reference between its samples."""

import numpy as np
from numpy.testing import assert_allclose
from transforms3d import euler

from imu_attitude.analysis.errors import Interpolator


def test_interpolation_is_a_slerp():
    source = Interpolator(np.array([0, 100]), np.array([euler.euler2quat(0, 0, yaw) for yaw in (0, 2)]))
    found = source.at(np.array([-1, 25, 100, 101]))
    assert_allclose(found[1:3], [euler.euler2quat(0, 0, yaw) for yaw in (0.5, 2)])
    assert np.isnan(found[[0, 3]]).all()

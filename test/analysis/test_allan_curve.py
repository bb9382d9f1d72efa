"""The curves against allantools, which takes every overlap at every averaging time."""

import allantools
import numpy as np
import pytest

from analysis.noise_sources import CHEAP_WITH_FLICKER, measured, resting

RATE = 100  # Hz, at which a block has 64 samples.


@pytest.fixture(scope='module')
def data():
    return resting(CHEAP_WITH_FLICKER, 1024 * 64 / RATE, RATE)


def by_allantools(statistic, values, tau):
    return np.transpose([statistic(axis, RATE, 'freq', tau + 1e-9)[1] for axis in (values - values[0]).T])


@pytest.mark.parametrize('batch', [50, 8192])
def test_the_allan_deviation_is_that_of_allantools(data, batch):
    for sensor, values in zip(measured(data, batch).sensors, (data.gyro, data.accel), strict=True):
        tau, found = sensor.curves.tau, np.sqrt(sensor.curves.allan)
        assert tau == pytest.approx(2.0 ** np.arange(15) / RATE)
        expected = by_allantools(allantools.oadev, values, tau)
        assert found[:8] == pytest.approx(expected[:8], rel=1e-6)  # Up to two blocks, no overlap is left out.
        assert found[8:] == pytest.approx(expected[8:], rel=0.02)


def test_the_hadamard_deviation_is_that_of_allantools(data):
    curves = measured(data).sensors[0].curves
    expected = by_allantools(allantools.ohdev, data.gyro, curves.tau[8:])
    assert np.sqrt(curves.hadamard[8:]) == pytest.approx(expected, rel=0.03)

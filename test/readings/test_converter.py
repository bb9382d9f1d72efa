"""The aids whose reading is one value of the message."""

import numpy as np
import pytest

from imu_attitude.aids import ACCEL, MAG, SPEED
from imu_attitude.readings.choice import make_converter
from imu_attitude.settings import Settings

from .messages import BARE, diagonal, message


@pytest.mark.parametrize(
    ('aid', 'flag', 'expected'),
    [
        (MAG, 0, [1, 2, 3]),
        (MAG, -1, [np.nan] * 3),
        (ACCEL, 0.5, [1, 2, 3]),
        (ACCEL, -1, [np.nan] * 3),
        (SPEED, None, [1, 3]),
    ],
)
def test_the_value_is_the_reading_unless_it_is_flagged_as_not_reported(aid, flag, expected):
    covariance = {} if flag is None else {f'{aid.places[0][0]}_covariance': diagonal(flag, 0, 0)}
    given = message(aid.kind, **{name: (1, 2, 3) for name, _ in aid.places}, **covariance)
    stamp, reading = make_converter(aid).convert(given, BARE, Settings())
    assert stamp == given.stamp
    np.testing.assert_array_equal(reading, expected)

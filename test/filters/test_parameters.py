"""Each tuning value is documented and used, and each array's size is declared once."""

import re
from pathlib import Path

import pytest

from fit import values_of
from imu_attitude import smooth
from imu_attitude.filters.adaptive.parameters import LIVE, SMOOTHING, SMOOTHING_CHANGES, Parameters

from .scenario import simulated

PACKAGE = Path(__file__).resolve().parents[2] / 'src' / 'imu_attitude'
TABLE = PACKAGE / 'filters' / 'adaptive' / 'parameters.py'


def test_each_value_has_its_meaning_its_unit_and_its_origin():
    origins = 'fitted|joint fit|data sheet|statistics|chosen'
    documented = re.findall(
        rf'\n +# .+\.\n +self\.(\w+) = .+  # [^,]+, (?:{origins})(?=\n)', TABLE.read_text()
    )
    assert sorted(documented) == sorted(name.split('.')[1] for name in values_of(LIVE))


def test_each_value_is_used():
    code = ''.join(path.read_text() for path in (PACKAGE / 'filters').rglob('*.py') if path != TABLE)
    assert [name for name in values_of(LIVE) if not re.search(rf'\.{name.split(".")[1]}\b', code)] == []


def test_the_smoother_has_its_own_values_and_changes_none():
    live, smoothing = values_of(LIVE), values_of(SMOOTHING)
    assert {name: value for name, value in smoothing.items() if value != live[name]} == SMOOTHING_CHANGES
    simulated('tumble', 5).run(mag=True, function=smooth)
    assert (values_of(LIVE), values_of(SMOOTHING)) == (live, smoothing)


@pytest.mark.parametrize('name', ['rest.noise', 'resting.force_noise', 'force_noise'])
def test_an_unknown_name_is_refused(name):
    with pytest.raises(ValueError, match=name):
        Parameters({name: 1.0})


def test_no_pxd_file_repeats_an_arrays_size():
    """The sizes that are left are those of geometry: a plane, space, a quaternion and a 3×3 matrix."""
    sizes = {
        int(size) for path in PACKAGE.rglob('*.pxd') for size in re.findall(r'\[(\d+)\]', path.read_text())
    }
    assert sizes == {2, 3, 4, 9}

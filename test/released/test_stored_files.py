"""The files that each release wrote still open, whole and with the right values.

To add a release, make a folder here that is named after its commit, and copy `input.csv` into it: 50
simulated samples of a tumbling IMU with a gyro bias and hard and soft iron. Then, with that release:

    imu-attitude calibrate SWEEP -o calibration.yaml
    for out in out.csv out.tum out.mcap out.db3 out; do
        imu-attitude run input.csv --params calibration.yaml --set filter=classic -o $out
    done

SWEEP is any simulated sweep, such as `support.commands.sweep`, and is not kept. The classic filter's
numbers are fixed by its definition. Never write an earlier release's files again.
"""

import csv
import shutil
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal

from imu_attitude.cli.parameters import gather
from imu_attitude.recordings.reference import read_reference
from recordings import made
from support.commands import command

RELEASES = sorted(path for path in Path(__file__).parent.glob('[!_.]*') if path.is_dir())
BAGS = ['out.mcap', 'out.db3', 'out']
SAMPLES = 50


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path):
    """A copy of its files, so that no fault in a reader can change them."""
    return shutil.copytree(request.param, tmp_path / 'release')


class Table:
    """A CSV file, read without the package."""

    def __init__(self, path):
        self.rows = list(csv.DictReader(path.read_text().splitlines()))
        assert len(self.rows) == SAMPLES
        self.stamps = [int(Decimal(row['t']) * 10**9) for row in self.rows]
        self.names = [name for name in self.rows[0] if name != 't']

    def columns(self, *names):
        return np.array([[float(row[name]) for name in names] for row in self.rows])


def complaints(recording):
    return [note for note in recording.notes if note.level != 'note']


def test_the_parameter_file_gives_each_of_its_values(release):
    path = release / 'calibration.yaml'
    written = yaml.safe_load(path.read_text())['/**']['ros__parameters']
    findings = []
    found = gather([path], '', [], findings.append)
    assert not findings
    assert {'gyro_bias', 'mag_bias_x', 'mag_soft_iron'} <= set(written) == set(found)
    for name, value in written.items():
        assert_array_equal(found[name], value, name)


def test_the_parameter_file_means_what_it_did(release, tmp_path):
    settings = '--params', release / 'calibration.yaml', '--set', 'filter=classic'
    done = command('run', release / 'input.csv', *settings, '-o', tmp_path / 'now.csv')
    assert done.code == 0, done.err
    then, now = Table(release / 'out.csv'), Table(tmp_path / 'now.csv')
    assert now.stamps == then.stamps
    assert_allclose(now.columns(*then.names), then.columns(*then.names), rtol=0, atol=1e-9)


@pytest.mark.parametrize('name', ['out.csv', 'out.tum', *BAGS])
def test_each_output_gives_every_orientation(release, name):
    with made.opened(release / 'input.csv') as recording:
        reference = read_reference(str(release / name), recording)
        assert not complaints(recording)
    written = Table(release / 'out.csv')
    assert reference.stamps.tolist() == written.stamps
    assert_allclose(reference.orientation, written.columns('qw', 'qx', 'qy', 'qz'), rtol=0, atol=1e-12)


@pytest.mark.parametrize('name', BAGS)
def test_each_bag_gives_every_sample(release, name):
    found, given = made.read(release / name), Table(release / 'input.csv')
    bias = Table(release / 'out.csv').columns('bias_x', 'bias_y', 'bias_z')
    assert not complaints(found.recording)
    assert (found.recording.topic, found.recording.frame_id) == ('/imu/data', 'imu_link')
    assert found.stamps.tolist() == given.stamps
    assert_allclose(found.gyro, given.columns('gx', 'gy', 'gz') - bias, rtol=0, atol=1e-12)
    assert_allclose(found.accel, given.columns('ax', 'ay', 'az'), rtol=0, atol=1e-12)

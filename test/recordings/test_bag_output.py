"""Bags written to paths with the characters that mean something in a URI."""

import os
import tempfile
from pathlib import Path

import pytest
import yaml

from imu_attitude.recordings.writers.bag import write_bag
from imu_attitude.recordings.writers.estimates import estimates
from recordings import made

DATA = made.motion(20)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Stands in for TMPDIR."""
    folder = tmp_path / 'scratch'
    folder.mkdir()
    monkeypatch.setattr(tempfile, 'tempdir', str(folder))
    return folder


@pytest.fixture
def write(tmp_path, monkeypatch):
    def write(path, storage, folder, then=()):
        def stream():
            yield from estimates(recording.segments(), pipeline, dead_reckon=False)
            yield from then

        path.parent.mkdir(parents=True)
        with made.opened(source) as recording, monkeypatch.context() as patch:
            patch.delattr(os, 'chdir')  # The working directory belongs to the whole process.
            pipeline = recording.pipeline(recording.settings)
            write_bag(path, storage, folder, stream(), recording, pipeline)

    source = made.write_csv(tmp_path / 'in.csv', DATA)
    return write


@pytest.mark.parametrize('storage', ['db3', 'mcap'])
@pytest.mark.parametrize('folder', [False, True])
@pytest.mark.parametrize('name', ['a?b/out', 'a#b/out', 'a%41/out', 'a/b?c #d %41', 'a?/b#/c%41'])
def test_the_bag_is_where_it_was_asked_for(tmp_path, scratch, write, storage, folder, name):
    path = tmp_path / (name if folder else f'{name}.{storage}')
    write(path, storage, folder)
    found = made.read(path)
    assert (found.stamps.tolist(), found.notes) == (DATA.stamps.tolist(), '')
    assert {entry.name for entry in tmp_path.iterdir()} == {'in.csv', 'scratch', Path(name).parts[0]}
    assert not list(scratch.iterdir())
    if folder:
        about = yaml.safe_load((path / 'metadata.yaml').read_text())['rosbag2_bagfile_information']
        assert about['relative_file_paths'] == [made.storage_file(path).name]


def test_tmpdir_may_have_those_characters_too(tmp_path, scratch, write, monkeypatch):
    (scratch / 'c#d').mkdir()
    monkeypatch.setattr(tempfile, 'tempdir', str(scratch / 'c#d'))
    write(tmp_path / 'a?b/out.db3', 'db3', folder=False)
    assert made.read(tmp_path / 'a?b/out.db3').stamps.tolist() == DATA.stamps.tolist()


def test_an_interruption_leaves_neither_the_bag_nor_a_link(tmp_path, scratch, write):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / 'a?b/out.db3', 'db3', folder=False, then=iter(interrupt, None))
    assert not (tmp_path / 'a?b/out.db3').exists()
    assert not list(scratch.iterdir())

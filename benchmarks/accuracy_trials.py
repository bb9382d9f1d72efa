"""Reads recordings with ground truth: this project's .npz trials, and BROAD's .mat and .hdf5 files."""

import dataclasses
from pathlib import Path

import numpy as np

SUFFIXES = ('.npz', '.mat', '.hdf5')
BROAD_ARRAYS = ('imu_gyr', 'imu_acc', 'imu_mag', 'opt_quat', 'movement')
MICROTESLA = 1e-6
WHEELED = ('comma', 'fetch', 'husky', 'kitti', 'turtlebot')
TILT_ONLY = ('rov',)  # The truth's own heading drifts.
FLAT_FLOOR = ('fetch',)  # There the truth cannot tell the accelerometer's bias from the mounting.


class TrialError(Exception):
    """A file or folder cannot be used. The message names it."""


@dataclasses.dataclass
class Trial:
    name: str
    group: str  # The data set.
    t: np.ndarray
    gyr: np.ndarray
    acc: np.ndarray
    ref: np.ndarray  # w, x, y, z: sensor to a z-up world.
    mask: np.ndarray  # The samples to score.
    mag: np.ndarray | None = None
    speed: np.ndarray | None = None
    velocity: np.ndarray | None = None

    def __post_init__(self):
        self.mask = self.mask.astype(bool) & np.isfinite(self.ref).all(axis=1)

    @property
    def knows_north(self):
        return self.group == 'broad' and self.mag is not None


def read_trials(folder):
    paths = {path.stem: path for path in sorted(Path(folder).glob('*')) if path.suffix in SUFFIXES}
    if not paths:
        raise TrialError(
            f'{folder} has no {", ".join(SUFFIXES)} files: give the folder that holds the trials'
        )
    for path in paths.values():
        try:
            trial = _read_npz(path) if path.suffix == '.npz' else _read_broad(path)
        except (KeyError, ValueError, OSError) as error:
            raise TrialError(f'{path} is not a trial as docs/accuracy.md describes them: {error}') from error
        yield trial


def _floats(values):
    return np.ascontiguousarray(values, dtype=float)


def _read_npz(path):
    with np.load(path) as file:
        names = [
            't',
            'gyr',
            'acc',
            'ref',
            'mask',
            *(name for name in ('mag', 'speed', 'velocity') if name in file),
        ]
        return Trial(path.stem, path.stem.split('_')[0], **{name: _floats(file[name]) for name in names})


def _read_broad(path):
    if path.suffix == '.mat':
        from scipy.io import loadmat

        file = loadmat(path)
        arrays, rate = [_floats(file[name]) for name in BROAD_ARRAYS], file['sampling_rate']
    else:
        import h5py

        with h5py.File(path) as file:
            arrays, rate = [_floats(file[name]) for name in BROAD_ARRAYS], file.attrs['sampling_rate']
    gyr, acc, mag, ref, movement = arrays
    t = np.arange(len(gyr)) / np.asarray(rate).item()
    return Trial(f'broad_{path.stem}', 'broad', t, gyr, acc, ref, movement.ravel(), mag * MICROTESLA)

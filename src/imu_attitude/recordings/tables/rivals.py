"""Where a table has a sensor twice, as raw and fused columns, the values show which of the two is usable."""

import collections

import numpy as np

from imu_attitude.recordings.recording import Notes
from imu_attitude.recordings.tables.names import ACCEL, GYRO, Meaning
from imu_attitude.recordings.tables.table import Table

_WINDOW = 50  # Rows, over which a hand's acceleration averages out and gravity does not.


def has_gravity(table: Table, places: list[int]) -> bool | None:
    """Judged by the first rows of three columns, in m/s² or in g. None if they hold no numbers."""
    values = np.array(list(zip(*map(table.numbers, places), strict=False)))
    values = values[(np.abs(values) < 1e9).all(axis=-1)]
    if not values.size:
        return None
    windows = np.array_split(values, max(len(values) // _WINDOW, 1))
    steady = np.median([np.linalg.norm(window.mean(axis=0)) for window in windows])
    size = np.median(np.linalg.norm(values, axis=1))
    return bool(steady > 5 or (0.7 < steady < 1.3 and steady > 0.7 * size))


def unusable_rivals(table: Table, meanings: dict[int, Meaning], notes: Notes) -> set[int]:
    """The places of a gyro without readings, or an acceleration without gravity, that another can replace."""
    places: set[int] = set()
    for roles, partner, fault in ((GYRO, ACCEL, 'readings'), (ACCEL, GYRO, 'gravity')):
        triples = _triples(meanings, roles)
        if len(triples) < 2:
            continue
        usable = [
            key
            for key, axes in triples.items()
            if (has_gravity(table, axes) if roles is ACCEL else any(any(table.numbers(at)) for at in axes))
        ]
        # The sensor of another whole IMU is no replacement: the user chooses between IMUs.
        whole = {group for group, _ in _triples(meanings, partner)}
        for key, axes in triples.items():
            if key not in usable and any(group == key[0] or group not in whole for group, _ in usable):
                places.update(axes)
                message = f'not using {table.describe(axes[0])} and its y and z, which show no {fault}'
                notes.add('columns_chosen', 'note', f'{message}; --columns chooses')
    return places


def _triples(meanings: dict[int, Meaning], roles: tuple[str, ...]) -> dict[tuple[str, int], list[int]]:
    """The places of each set of three axes, by its group and doubt. Topics are chosen as in a bag."""
    found = collections.defaultdict(list)
    for place, meaning in meanings.items():
        if meaning.role in roles and not meaning.group.startswith('/'):
            found[meaning.group, meaning.doubt].append(place)
    return {key: places for key, places in found.items() if len(places) == len(roles)}

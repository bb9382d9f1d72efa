"""Messages and vehicles for the converters' tests."""

import numpy as np
from transforms3d.euler import euler2quat

from imu_attitude.frames.static_tree import StaticTree
from imu_attitude.frames.vehicle import Vehicle
from imu_attitude.health.sources import source_findings
from imu_attitude.message_types import WIDTHS, Message

OPTICAL = euler2quat(-np.pi / 2, 0, -np.pi / 2)
ANTENNA = (-0.5, 0.2, 1.0)


def message(kind, seconds=1.0, frame='', child='', **values):
    given = {name: tuple(map(float, values.pop(name, [0] * width))) for name, width in WIDTHS[kind].items()}
    assert not values
    return Message(kind, round(seconds * 1e9), frame, child, given)


def diagonal(*variances):
    return np.diag(variances).ravel()


def robot(mounting_rpy=(0, 0, 0)):
    tree = StaticTree()
    tree.add('base_link', 'imu_link', euler2quat(np.pi, 0, 0), (0.1, 0, 0))
    tree.add('base_link', 'gps', euler2quat(0, 0, np.pi / 2), ANTENNA)
    tree.add('base_link', 'camera_optical', OPTICAL, (0.3, 0, 0))
    return Vehicle(tree, 'imu_link', mounting_rpy)


BARE = Vehicle(StaticTree(), 'imu_link', (0, 0, 0))


def findings(converter):
    return {finding.code: finding.level for finding in source_findings(converter, '/topic')}

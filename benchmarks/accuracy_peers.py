"""The filters that the benchmarks compare. Each takes `t, gyr, acc, mag=None` and gives ENU orientations."""

import functools

import imufusion
import numpy as np
import vqf

from accuracy_trials import MICROTESLA
from imu_attitude import estimate, quaternion, smooth
from imu_attitude._constants import STANDARD_GRAVITY

OURS = 'imu_attitude'
NWU_TO_ENU = quaternion.from_roll_pitch_yaw((0.0, 0.0, np.pi / 2))


def _period(t):
    return float(t[-1] - t[0]) / (len(t) - 1)


def run_ours(t, gyr, acc, mag=None):
    return estimate(t, gyr, acc, mag).orientation


def run_vqf(t, gyr, acc, mag=None, **parameters):
    peer = vqf.VQF(_period(t), **parameters)
    return peer.updateBatch(gyr, acc)['quat6D'] if mag is None else peer.updateBatch(gyr, acc, mag)['quat9D']


def run_smoother(t, gyr, acc, mag=None):
    return smooth(t, gyr, acc, mag).orientation


def run_offline_vqf(t, gyr, acc, mag=None, **parameters):
    return vqf.offlineVQF(gyr, acc, mag, _period(t), parameters)['quat6D' if mag is None else 'quat9D']


def run_fusion(t, gyr, acc, mag=None):
    """With rejection and bias tracking on, which are off unless asked for."""
    rate = 1 / _period(t)
    peer, bias = imufusion.Ahrs(), imufusion.Bias()
    peer.set_settings(
        imufusion.AhrsSettings(
            sample_rate=rate,
            gain=0.5,
            gyroscope_range=2000,
            acceleration_rejection=10,
            magnetic_rejection=10,
            rejection_timeout=5,
        )
    )
    bias.set_settings(imufusion.BiasSettings(sample_rate=rate))
    gyr, acc = np.degrees(gyr), acc / STANDARD_GRAVITY
    orientation = np.empty((len(t), 4))
    for n in range(len(t)):
        if mag is None:
            peer.update_no_magnetometer(bias.update(gyr[n]), acc[n])
        else:
            peer.update(bias.update(gyr[n]), acc[n], mag[n] / MICROTESLA)
        orientation[n] = peer.get_quaternion()
    return quaternion.multiply(NWU_TO_ENU, orientation)


FILTERS = {
    OURS: run_ours,
    'vqf': run_vqf,
    'vqf, wide bias': functools.partial(run_vqf, biasClip=6, biasSigmaInit=2),
    'vqf, plain gyro': functools.partial(run_vqf, motionBiasEstEnabled=False, restBiasEstEnabled=False),
    'imufusion': run_fusion,
}

"""Draws eval.png: `imu-attitude eval` on a simulated drive with a passing magnet and a gap in the data."""

import tempfile
from pathlib import Path

import numpy as np

from imu_attitude.cli.main import main
from imu_attitude.simulation import MOTIONS, SimulatedImu

samples = SimulatedImu(MOTIONS['drive']).read(3000)
samples.field[1400:1900] += (30e-6, 0.0, 0.0)
rows = np.c_[100 + samples.t, samples.gyro, samples.accel, samples.field, samples.orientation]
with tempfile.TemporaryDirectory() as folder:
    path = str(Path(folder, 'simulated_drive.csv'))
    header = 't,gx,gy,gz,ax,ay,az,mx,my,mz,qw,qx,qy,qz'
    np.savetxt(path, np.delete(rows, np.s_[2300:2320], axis=0), delimiter=',', header=header, comments='')
    main(
        [
            'eval',
            path,
            '--reference',
            path,
            '--plot',
            str(Path(__file__).with_suffix('.png')),
            '--force',
            '--set=platform=ground',
        ]
    )

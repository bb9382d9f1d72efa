"""Kalibr's imu.yaml, which has one continuous-time density and one random walk for each sensor."""

import json

from imu_attitude.analysis.noise.advice import duration
from imu_attitude.analysis.noise.errors import NoiseError
from imu_attitude.analysis.noise.measurement import ImuNoise
from imu_attitude.analysis.noise.sensor import RMS

FIGURES = ('noise_density', 'random_walk')
USUAL_TOPIC = '/imu0'  # Kalibr's name for the first IMU, for an input that has no topics.


def kalibr_file(noise: ImuNoise, topic: str) -> str:
    """Raises NoiseError if a figure is lacking: Kalibr needs all four, and takes any number as measured."""
    gyro = noise.sensors[0]
    lines = [
        f'# From imu-attitude noise: the RMS of the axes, over {duration(gyro.curves.seconds)} at rest.',
        '# Motion and temperature add errors that a recording at rest does not show.',
        '# For OpenVINS, copy the four figures and rostopic under imu0: in its kalibr_imu_chain.yaml.',
    ]
    lacking, needed = [], []
    for each in noise.sensors:
        for name in FIGURES:
            key, figure = f'{each.sensor.name}_{name}', each.row(name)[RMS]
            if figure.value is None:
                lacking.append(key)
                needed.append(figure.needed_seconds)
            else:  # YAML 1.1 reads an exponent as text unless there is a point.
                lines.append(f'{key}: {figure.value:.3e}  # {each.sensor.units[name]}')
    if lacking:
        remedy = 'Mend what the warnings name, and record again'
        if all(needed):
            remedy = (
                f'Record at least {duration(max(filter(None, needed)))}, or write the file by hand: a random '
                "walk's upper limit errs on the safe side"
            )
        raise NoiseError(f'Kalibr needs {" and ".join(lacking)}, which the recording does not give. {remedy}')
    is_topic = topic.startswith('/')
    remark = '' if is_topic else '  # The input has no topics: set this to that of the bag for Kalibr.'
    lines.append(f'rostopic: {json.dumps(topic if is_topic else USUAL_TOPIC)}{remark}')
    lines.append(f'update_rate: {gyro.rate:.2f}  # Hz')
    return '\n'.join(lines) + '\n'

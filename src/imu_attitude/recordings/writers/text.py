"""CSV and TUM. Times have nine decimals; other numbers have the fewest digits that read back exactly."""

from collections.abc import Iterable
from typing import IO

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats, Integers
from imu_attitude.recordings.messages import sample_times
from imu_attitude.recordings.writers.estimates import Estimates

_HEADER = b't,qw,qx,qy,qz,roll,pitch,yaw,sigma_x,sigma_y,sigma_z,bias_x,bias_y,bias_z'
_TRACK_HEADER = b',vx,vy,vz,px,py,pz'


def write_csv(file: IO[bytes], stream: Iterable[Estimates]) -> None:
    for place, (segment, outputs, track) in enumerate(stream):
        if place == 0:
            file.write(_HEADER + (_TRACK_HEADER if track else b'') + b'\n')
        angles = quaternion.to_roll_pitch_yaw(outputs.orientation)
        stddev = np.sqrt(np.diagonal(outputs.covariance, axis1=1, axis2=2))
        values = np.hstack([outputs.orientation, angles, stddev, outputs.gyro_bias, *(track or ())])
        file.write(lines(sample_times(segment.batch), values))


def write_tum(file: IO[bytes], stream: Iterable[Estimates]) -> None:
    for place, (segment, outputs, track) in enumerate(stream):
        if place == 0:
            file.write(b'# timestamp tx ty tz qx qy qz qw\n')
        position = track.position if track else np.zeros_like(outputs.gyro_bias)
        values = np.hstack([position, np.roll(outputs.orientation, -1, axis=1)])
        file.write(lines(sample_times(segment.batch), values).replace(b',', b' '))


def lines(times: Integers, values: Floats) -> bytes:
    """Comma-separated rows."""
    rows = _rows(values)
    seconds, nanoseconds = np.divmod(np.abs(times), 10**9)
    forms = [b'%d.%09d,%b\n'] * len(rows)
    for row in np.flatnonzero(times < 0):
        forms[row] = b'-' + forms[row]
    cells: list[object] = [None] * (3 * len(rows))
    cells[0::3], cells[1::3], cells[2::3] = seconds.tolist(), nanoseconds.tolist(), rows
    return b''.join(forms) % tuple(cells)


def _rows(values: Floats) -> list[bytes]:
    """orjson formats floats ten times as fast as Python or numpy do, but rosdep does not install it."""
    try:
        import orjson
    except ModuleNotFoundError:
        return [_plain_row(row) for row in values]
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)
    rows = text[2:-2].split(b'],[')
    for row in np.flatnonzero(~np.isfinite(values).all(axis=1)):  # JSON has only null for these.
        rows[row] = _plain_row(values[row])
    return rows


def _plain_row(values: Floats) -> bytes:
    return ','.join(map(repr, values.tolist())).encode()

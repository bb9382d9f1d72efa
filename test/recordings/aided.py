"""A drive that starts facing an unknown way, and what a receiver says of it."""

import types

import numpy as np
from transforms3d.euler import euler2quat
from transforms3d.quaternions import qmult, rotate_vector

from imu_attitude.simulation import MOTIONS, SimulatedImu
from recordings import made

RATE, EVERY = 50, 10  # Hz, and samples to a reading.
TURNED = euler2quat(0, 0, np.pi / 2)  # The receiver's frame in the vehicle's.
FIX, TWIST = 'sensor_msgs/msg/NavSatFix', 'geometry_msgs/msg/TwistStamped'
METRES = (110_574.3, 111_319.5)  # In a degree of latitude and of longitude, at the equator.


def drive(seconds):
    run = SimulatedImu(MOTIONS['drive'], RATE, seed=3, start_yaw=2.4).read(RATE * seconds)
    return types.SimpleNamespace(stamps=10**11 + np.rint(run.t * 1e9).astype(np.int64), **vars(run))


def readings(data, topic, name, frame, values, late=0.0):
    """`values` gives those of the message for a row. Each arrives `late` seconds after its stamp."""
    return [
        made.Message(topic, name, int(t + late * 1e9) - 1, {'header': made.header(t, frame), **values(row)})
        for row, t in list(enumerate(data.stamps))[::EVERY]
    ]


def headings(data, topic='/gnss/heading', mounting=(1, 0, 0, 0), **options):
    def values(row):
        return {'orientation': np.roll(qmult(euler2quat(0, 0, data.heading[row]), mounting), -1)}

    return readings(data, topic, made.IMU, 'gps', values, **options)


def twists(data, topic='/gnss/vel'):
    return readings(data, topic, TWIST, 'gps', lambda row: {'twist': {'linear': data.velocity[row]}})


def fixes(data, arm, **options):
    """Of an antenna at `arm`, rounded as a u-blox receiver's are."""
    velocity = MOTIONS['drive'](data.t - 0.5 / RATE)[1]
    way = np.cumsum([rotate_vector(each, data.orientation[0]) for each in velocity], axis=0) / RATE

    def values(row):
        east, north, up = way[row] + rotate_vector(arm, data.orientation[row])
        latitude, longitude = np.round(np.divide((north, east), METRES), 7)
        return {'latitude': latitude, 'longitude': 10 + longitude, 'altitude': round(up, 3)}

    return readings(data, '/fix', FIX, 'gps', values, **options)


def receiver_on_a_mast(data, arm=(-1.0, 0.5, 1.5)):
    """Late headings and fixes in a frame of their own, with the IMU's messages and static TF."""
    static = [
        made.static_message('base_link', 'imu_link', (0, 0, 0, 1), time=1),
        made.static_message('base_link', 'gps', np.roll(TURNED, -1), arm, time=2),
    ]
    return (
        static
        + made.imu_messages(data)
        + fixes(data, arm, late=0.1)
        + headings(data, mounting=TURNED, late=0.5)
    )

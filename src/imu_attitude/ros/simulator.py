"""The `imu_simulator` executable: a simulated IMU as a driver would publish it, and its truth."""

import difflib
import itertools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import Imu, MagneticField

from imu_attitude import cdr
from imu_attitude.ros import lifecycle
from imu_attitude.ros.descriptors import describe
from imu_attitude.ros.handshake import wait_for_filter
from imu_attitude.ros.pacing import QUEUE, finish_sending, wait_until
from imu_attitude.settings import Declaration, SettingError
from imu_attitude.simulation import MOTIONS, SensorErrors, SimulatedImu

NAME = 'imu_simulator'
TRUTH_TOPIC = 'imu/truth'
_IMU_TOPIC = 'imu/data_raw'
DEFAULT_RATE = 100.0  # Hz
_BLOCK = 50  # Samples worked out at a time: few enough that doing so delays no message much.
_TYPICAL = SensorErrors()
_NO_ORIENTATION = [0.0, 0.0, 0.0, 1.0, -1.0] + [0.0] * 8  # -1 first in its covariance: not reported.

PARAMETERS = {
    'motion': Declaration('tumble', 'How the IMU moves.', choices=tuple(MOTIONS)),
    'rate': Declaration(DEFAULT_RATE, 'Samples a second.', limits=(1.0, 8000.0)),
    'duration': Declaration(0.0, 'Seconds after which to exit. 0: never.', limits=(0.0, 1e9)),
    'wait_for_filter': Declaration(False, 'Start only when a filter will hear the first sample.'),
    'seed': Declaration(0.0, 'Seed of the noise.', limits=(0.0, 2.0**32)),
    'frame_id': Declaration('imu_link', "The IMU's frame."),
    'fixed_frame': Declaration('odom', "The truth's frame."),
    'publish_mag': Declaration(True, 'Publish a magnetometer.'),
    'gyro_noise': Declaration(_TYPICAL.gyro_noise, 'σ of each sample, in rad/s.', limits=(0.0, 10.0)),
    'accel_noise': Declaration(_TYPICAL.accel_noise, 'σ of each sample, in m/s².', limits=(0.0, 100.0)),
    'mag_noise': Declaration(_TYPICAL.mag_noise, 'σ of each sample, in tesla.', limits=(0.0, 1e-3)),
    'gyro_bias': Declaration(_TYPICAL.gyro_bias, 'Constant error, in rad/s.', limits=(-10.0, 10.0)),
    'accel_bias': Declaration(_TYPICAL.accel_bias, 'Constant error, in m/s².', limits=(-100.0, 100.0)),
}


def main() -> int:
    return lifecycle.run(NAME, _work)


def sample_count(seconds: float, rate: float) -> int:
    return max(1, round(seconds * rate))


def _work(running: lifecycle.Running) -> None:
    node = Node(NAME, automatically_declare_parameters_from_overrides=True)
    try:
        _simulate(node, _declare(node), running)
    finally:
        lifecycle.close(node)


def _declare(node: Node) -> dict[str, Any]:
    """Check the values that were given, and declare every parameter with its description."""
    given = {name: parameter.value for name, parameter in node.get_parameters_by_prefix('').items()}
    for name in given.keys() - {*PARAMETERS, 'use_sim_time', 'start_type_description_service'}:
        (nearest,) = difflib.get_close_matches(name, PARAMETERS, n=1, cutoff=0.0)
        node.get_logger().warning(f'Ignoring unknown parameter {name!r}: did you mean {nearest!r}?')
    values = {}
    for name, declaration in PARAMETERS.items():
        values[name] = declaration.convert(name, given.get(name, declaration.default))
        if name in given:
            node.undeclare_parameter(name)
        node.declare_parameter(name, values[name], describe(declaration), ignore_override=True)
    if not float(str(values['seed'])).is_integer():
        raise SettingError(f'seed must be a whole number, not {values["seed"]}')
    return values


def _simulate(node: Node, values: dict[str, Any], running: lifecycle.Running) -> None:
    errors = SensorErrors(**{name: values[name] for name in vars(_TYPICAL)})
    imu = SimulatedImu(MOTIONS[values['motion']], values['rate'], errors, int(values['seed']))
    # In the order of sending: whoever gets a sample already has the field and the truth that go with it.
    outputs = {
        'truth': (
            node.create_publisher(PoseStamped, TRUTH_TOPIC, QUEUE),
            cdr.pose_writer(values['fixed_frame']),
        )
    }
    if values['publish_mag']:
        outputs['field'] = (
            node.create_publisher(MagneticField, 'imu/mag', QUEUE),
            cdr.Writer(values['frame_id'], 12),
        )
    outputs['imu'] = node.create_publisher(Imu, _IMU_TOPIC, QUEUE), cdr.imu_writer(values['frame_id'])
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    if values['wait_for_filter']:
        wait_for_filter(node, _IMU_TOPIC, executor, running)
    node.get_logger().info(f'Simulating {values["motion"]} at {values["rate"]:g} Hz')

    count = sample_count(values['duration'], values['rate']) if values['duration'] else None
    start, first_stamp = time.monotonic(), time.time_ns()
    for t, numbers in itertools.islice(_messages(imu, errors), count):
        if not wait_until(start + t, executor, running):
            return
        sec, nanosec = divmod(first_stamp + round(t * 1e9), 10**9)
        for name, (publisher, writer) in outputs.items():
            publisher.publish(writer.write(sec, nanosec, numbers[name]))
    finish_sending(node, running)


def _messages(imu: SimulatedImu, errors: SensorErrors) -> Iterator[tuple[float, dict[str, list[float]]]]:
    """Each sample's time, and the numbers of its messages in their order on the wire."""
    gyro_covariance, accel_covariance, field_covariance = (
        (noise**2 * np.eye(3)).ravel().tolist()
        for noise in (errors.gyro_noise, errors.accel_noise, errors.mag_noise)
    )
    while True:
        block = imu.read(_BLOCK)
        columns = (block.t, block.gyro, block.accel, block.field, block.orientation)
        for t, gyro, accel, field, (w, x, y, z) in zip(*(column.tolist() for column in columns), strict=True):
            numbers = {
                'truth': [0.0, 0.0, 0.0, x, y, z, w],
                'field': field + field_covariance,
                'imu': _NO_ORIENTATION + gyro + gyro_covariance + accel + accel_covariance,
            }
            yield t, numbers

"""The `imu_simulator` executable: a simulated IMU as a driver would publish it, and its truth."""

import difflib
import itertools
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.publisher import Publisher

from imu_attitude import cdr, quaternion
from imu_attitude.aids import HEADING, MAG, SPEED, VELOCITY
from imu_attitude.message_types import NOT_REPORTED, Kind
from imu_attitude.parameter_values import with_numbers
from imu_attitude.ros import lifecycle
from imu_attitude.ros.descriptors import describe
from imu_attitude.ros.handshake import wait_for_filter
from imu_attitude.ros.message_classes import message_class
from imu_attitude.ros.pacing import QUEUE, finish_sending, wait_until
from imu_attitude.settings import Declaration, SettingError
from imu_attitude.simulation import MOTIONS, SensorErrors, SimulatedImu

NAME = 'imu_simulator'
TRUTH_TOPIC = 'imu/truth'
_IMU_TOPIC = 'imu/data_raw'
DEFAULT_RATE = 100.0  # Hz
_BLOCK = 50  # Samples worked out at a time: few enough that doing so delays no message much.
_TYPICAL = SensorErrors()
AIDS = (SPEED, HEADING, VELOCITY)  # It publishes each if it is given the setting that names the topic.
_RECEIVER_RATE = 10.0  # Hz, of those.
_NO_ORIENTATION = {'orientation': [1.0, 0.0, 0.0, 0.0], 'orientation_covariance': [NOT_REPORTED] + [0.0] * 8}

_Values = Mapping[str, Sequence[float]]

PARAMETERS = {
    'motion': Declaration('tumble', 'How the IMU moves.', choices=tuple(MOTIONS)),
    'rate': Declaration(DEFAULT_RATE, 'Samples a second.', limits=(1.0, 8000.0)),
    'duration': Declaration(0.0, 'Seconds after which to exit. 0: never.', limits=(0.0, 1e9)),
    'wait_for_filter': Declaration(False, 'Start only when a filter will hear the first sample.'),
    'seed': Declaration(0.0, 'Seed of the noise.', limits=(0.0, 2.0**32)),
    'frame_id': Declaration('imu_link', "The IMU's frame."),
    'fixed_frame': Declaration('odom', "The truth's frame."),
    'publish_mag': Declaration(True, 'Publish a magnetometer.'),
    'odom_topic': Declaration('', 'Topic for the speed and the yaw rate, as wheels give them. Empty: none.'),
    'heading_topic': Declaration('', 'Topic for a true heading. Empty: none.'),
    'velocity_topic': Declaration('', 'Topic for the velocity in ENU. Empty: none.'),
    'start_yaw': Declaration(0.0, 'Yaw at the start, in rad.', limits=(-math.tau, math.tau)),
    'gyro_noise': Declaration(_TYPICAL.gyro_noise, 'σ of each sample, in rad/s.', limits=(0.0, 10.0)),
    'accel_noise': Declaration(_TYPICAL.accel_noise, 'σ of each sample, in m/s².', limits=(0.0, 100.0)),
    'mag_noise': Declaration(_TYPICAL.mag_noise, 'σ of each sample, in tesla.', limits=(0.0, 1e-3)),
    'heading_noise': Declaration(_TYPICAL.heading_noise, 'σ of each heading, in rad.', limits=(0.0, 1.0)),
    'velocity_noise': Declaration(_TYPICAL.velocity_noise, 'σ of each velocity, in m/s.', limits=(0.0, 10.0)),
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
        values[name] = declaration.convert(
            name, with_numbers(declaration, given.get(name, declaration.default))
        )
        if name in given:
            node.undeclare_parameter(name)
        node.declare_parameter(name, values[name], describe(declaration), ignore_override=True)
    if not float(str(values['seed'])).is_integer():
        raise SettingError(f'seed must be a whole number, not {values["seed"]}')
    return values


def _simulate(node: Node, values: dict[str, Any], running: lifecycle.Running) -> None:
    errors = SensorErrors(**{name: values[name] for name in vars(_TYPICAL)})
    imu = SimulatedImu(
        MOTIONS[values['motion']], values['rate'], errors, int(values['seed']), values['start_yaw']
    )
    outputs = _outputs(node, values)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    if values['wait_for_filter']:
        wait_for_filter(node, _IMU_TOPIC, executor, running)
    node.get_logger().info(f'Simulating {values["motion"]} at {values["rate"]:g} Hz')

    count = sample_count(values['duration'], values['rate']) if values['duration'] else None
    start, first_stamp = time.monotonic(), time.time_ns()
    every = max(1, round(values['rate'] / _RECEIVER_RATE))
    for t, contents in itertools.islice(_messages(imu, errors, every), count):
        if not wait_until(start + t, executor, running):
            return
        for kind, (publisher, writer) in outputs.items():
            if kind in contents:
                publisher.publish(writer.write(first_stamp + round(t * 1e9), contents[kind]))
    finish_sending(node, running)


def _outputs(node: Node, values: dict[str, Any]) -> dict[Kind, tuple[Publisher, cdr.MessageWriter]]:
    """In the order of sending: whoever gets a sample already has all that goes with it."""
    world, sensor = values['fixed_frame'], values['frame_id']
    wanted: dict[Kind, tuple[str, str]] = {
        'pose': (TRUTH_TOPIC, world),
        'field': (MAG.fixed_topic if values['publish_mag'] else '', sensor),
        'odometry': (values[SPEED.topic_setting], world),
        'pose_with_covariance': (values[HEADING.topic_setting], world),
        'twist_with_covariance': (values[VELOCITY.topic_setting], world),
        'imu': (_IMU_TOPIC, sensor),
    }
    try:
        return {
            kind: (node.create_publisher(message_class(kind), topic, QUEUE), cdr.MessageWriter(kind, frame))
            for kind, (topic, frame) in wanted.items()
            if topic
        }
    except InvalidTopicNameException as error:
        raise SettingError(
            f'odom_topic, heading_topic and velocity_topic must be topic names. {error}'
        ) from error


def _messages(
    imu: SimulatedImu, errors: SensorErrors, every: int
) -> Iterator[tuple[float, dict[Kind, _Values]]]:
    """Each sample's time, and the values of its messages. The receiver's come with one sample in `every`."""

    def covariance(*noises: float) -> list[float]:
        return [float(element) for element in np.diag(np.square(noises)).flat]

    imu_constants = {
        **_NO_ORIENTATION,
        'angular_velocity_covariance': covariance(*[errors.gyro_noise] * 3),
        'linear_acceleration_covariance': covariance(*[errors.accel_noise] * 3),
    }
    field_covariance = covariance(*[errors.mag_noise] * 3)
    pose_covariance = covariance(0, 0, 0, 0, 0, errors.heading_noise)
    twist_covariance = covariance(*[errors.velocity_noise] * 3, 0, 0, 0)
    has_receiver = itertools.cycle([True] + [False] * (every - 1))
    while True:
        block = imu.read(_BLOCK)
        headings = quaternion.from_axis_angle((0.0, 0.0, 1.0), block.heading)
        columns = (
            block.t,
            block.gyro,
            block.accel,
            block.field,
            block.orientation,
            headings,
            block.velocity,
            block.speed,
            block.yaw_rate,
        )
        for t, gyro, accel, field, truth, heading, velocity, speed, yaw_rate in zip(
            *(each.tolist() for each in columns), strict=True
        ):
            contents: dict[Kind, _Values] = {
                'pose': {'orientation': truth},
                'field': {'magnetic_field': field, 'magnetic_field_covariance': field_covariance},
                'imu': {**imu_constants, 'angular_velocity': gyro, 'linear_acceleration': accel},
            }
            if next(has_receiver):
                contents['odometry'] = {
                    'orientation': truth,
                    'linear': (speed, 0, 0),
                    'angular': (0, 0, yaw_rate),
                }
                contents['pose_with_covariance'] = {
                    'orientation': heading,
                    'pose_covariance': pose_covariance,
                }
                contents['twist_with_covariance'] = {'linear': velocity, 'twist_covariance': twist_covariance}
            yield t, contents

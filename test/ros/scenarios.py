"""What must hold on a live graph, written once.

test_scenarios.py starts each scenario's processes itself, and test_launch_files.py starts them through the
shipped launch file. Both then call `check`, and both require every process to exit with code 0.
"""

import importlib.util

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage
from transforms3d import euler, quaternions

import imu_attitude
from drive_bag import COUNT, header, imu_message, rotation, stamp_of, vector, write_drive, wxyz
from support.oracle import angles_between, integrate_gyro, tilts_between
from support.processes import Process

UP = np.array([0.0, 0.0, 9.81])
WINDOW = 50  # Messages in flight: within the node's output queue, so that a slow test loses none.


class Scenario:
    launch_file = 'attitude'
    needs = ()  # Libraries that only pip has.
    output_topic = 'imu/data'

    def __init__(self, folder):
        self.folder = folder
        self.parameters, self.arguments = {}, {}  # Of the node, and of the launch file.
        self.prepare()
        self.params_file = folder / 'parameters.yaml'
        self.params_file.write_text(yaml.safe_dump({'/**': {'ros__parameters': self.parameters}}))
        self.arguments['params_file'] = str(self.params_file)

    @classmethod
    def missing(cls):
        return [name for name in cls.needs if not importlib.util.find_spec(name)]

    def prepare(self):
        """Fill in `parameters` and `arguments`."""

    def check(self, graph):
        raise NotImplementedError


class Fed(Scenario):
    """The test plays the IMU, at 100 Hz."""

    input_topic = 'imu/data_raw'

    def feed(self, graph, gyro, accel, before_each=lambda _index, _stamp: None):
        """The node's orientation for each sample."""
        outputs = graph.record(Imu, self.output_topic)
        graph.wait_for_diagnostics()
        publisher = graph.publisher(Imu, self.input_topic)
        stamps = 100 * 10**9 + 10**7 * np.arange(len(gyro))
        inputs = [imu_message(*sample) for sample in zip(stamps, gyro, accel, strict=True)]
        for sent, message in enumerate(inputs, 1):
            before_each(sent - 1, stamps[sent - 1])
            publisher.publish(message)
            if sent % WINDOW == 0 or sent == len(inputs):
                graph.wait_until(lambda sent=sent: len(outputs) >= sent, f'output {sent}')
        assert [output.header for output in outputs] == [message.header for message in inputs]
        return np.array([wxyz(output.orientation) for output in outputs])


class KnownRotations(Fed):
    """Turns about one axis after another do not commute, so this tells a body rate from a world rate."""

    def prepare(self):
        self.parameters.update(filter='classic', tilt_time_constant=float('inf'), use_mag=False)

    def check(self, graph):
        rates = [(0, 0, 0), (np.pi, 0, 0), (0, np.pi, 0), (0, 0, -2.0), (1.0, -2.0, 0.5), (-6.0, 3.0, 4.0)]
        gyro = np.repeat(rates, 50, axis=0)
        expected = integrate_gyro([1, 0, 0, 0], np.arange(len(gyro)) / 100, gyro)
        orientation = self.feed(graph, gyro, np.tile(UP, (len(gyro), 1)))
        assert angles_between(orientation, expected).max() < 1e-6


class TiltConverges(Fed):
    """The first samples say level, and the rest that the IMU leans, with no turn on the gyro."""

    def check(self, graph):
        leaning = euler.euler2quat(0.5, -0.3, 0.0)
        accel = np.tile(quaternions.rotate_vector(UP, quaternions.qconjugate(leaning)), (2000, 1))
        accel[:3] = UP
        orientation = self.feed(graph, np.zeros_like(accel), accel)
        first, last = np.degrees(tilts_between(orientation[[0, -1]], [leaning] * 2))
        assert first > 30
        assert last < 0.5


class TransformEqualsMessage(Fed):
    """In a namespace, on other topics and with another world frame."""

    input_topic, output_topic = '/robot/sensor/imu', '/robot/attitude'

    def prepare(self):
        self.arguments.update(namespace='/robot', imu_topic='sensor/imu', output_topic='attitude')
        self.arguments.update(fixed_frame='world')

    def check(self, graph):
        messages = graph.record(TFMessage, '/tf')
        orientation = self.feed(graph, np.tile([0.3, -0.2, 1.0], (80, 1)), np.tile(UP, (80, 1)))
        graph.wait_until(lambda: len(messages) >= 80, 'a transform for each message')
        transforms = [transform for message in messages for transform in message.transforms]
        assert {(each.header.frame_id, each.child_frame_id) for each in transforms} == {('world', 'imu_link')}
        assert [stamp_of(each) for each in transforms] == [100 * 10**9 + 10**7 * i for i in range(80)]
        assert [wxyz(each.transform.rotation) for each in transforms] == orientation.tolist()


class SeparateAccelerometer(Fed):
    """As a RealSense camera gives it: the gyro's messages have zeros for the acceleration."""

    input_topic = '/camera/gyro/sample'

    def prepare(self):
        self.arguments.update(imu_topic=self.input_topic, accel_topic='/camera/accel/sample')

    def check(self, graph):
        leaning = euler.euler2quat(0.5, -0.3, 0.0)
        accel = quaternions.rotate_vector(UP, quaternions.qconjugate(leaning))
        graph.wait_for_diagnostics()
        accelerometer = graph.publisher(Imu, self.arguments['accel_topic'])
        accelerometer.publish(imu_message(100 * 10**9, (0, 0, 0), accel))
        assert accelerometer.wait_for_all_acked()
        orientation = self.feed(graph, np.zeros((20, 3)), np.zeros((20, 3)))
        assert angles_between(orientation, [leaning] * 20).max() < 1e-6


class StandsVeersAndStops(Fed):
    """The gyro's bias is four times the veer. The robot shakes while it drives, as real ones do."""

    bias = np.array([0.01, -0.008, 0.017])  # rad/s
    veer = np.radians(0.25)  # In each second.

    def check(self, graph):
        random, t = np.random.default_rng(3), np.arange(7600) / 100
        speed = np.interp(t, [8, 9, 68, 69], [0, 1, 1, 0])
        rates = np.outer(speed, (0, 0, self.veer))
        truth = integrate_gyro([1, 0, 0, 0], t, rates)
        shaking = (0.1 + speed)[:, None] * random.normal(0, [0.01] * 3 + [0.2] * 3, (len(t), 6))
        accel = np.column_stack([np.gradient(speed, t), speed * rates[:, 2], 0 * t]) + UP + shaking[:, 3:]
        orientation = self.feed(graph, rates + self.bias + shaking[:, :3], accel)
        assert np.degrees(euler.quat2euler(truth[-1])[2]) == pytest.approx(15, abs=0.1)
        assert np.degrees(angles_between(orientation, truth)[t > 3]).max() < 1.5


class WheelsShowASlowTurn(Fed):
    """On the spot, from the first sample. With the IMU alone, that would pass for the gyro's bias."""

    def prepare(self):
        self.arguments['odom_topic'] = '/wheels'

    def check(self, graph):
        t = np.arange(1500) / 100
        gyro = np.tile((0, 0, 0.03), (len(t), 1))
        wheels = graph.publisher(Odometry, '/wheels')

        def roll(index, stamp):
            if index % 5 == 0:
                message = Odometry(header=header(stamp, 'odom'))
                message.twist.twist.angular = vector(gyro[index])
                wheels.publish(message)

        orientation = self.feed(graph, gyro, np.tile(UP, (len(t), 1)), roll)
        assert np.degrees(angles_between(orientation, integrate_gyro([1, 0, 0, 0], t, gyro))).max() < 1


class FacesAnUnknownWay(Fed):
    """A robot starts facing an unknown way, and turns to and fro. Its receiver is 0.3 s late."""

    topic_argument = message_type = None
    seconds = pace = 0

    def prepare(self):
        self.arguments[self.topic_argument] = '/receiver'

    def reading(self, head, orientation, velocity):
        raise NotImplementedError

    def check(self, graph):
        t = np.arange(100 * self.seconds) / 100
        gyro = np.outer(np.sin(0.8 * t), (0, 0, 0.6))
        truth = integrate_gyro(euler.euler2quat(0, 0, -2.6), t, gyro)
        speed = self.pace * (1 - np.cos(t))
        velocity = [quaternions.rotate_vector((v, 0, 0), q) for v, q in zip(speed, truth, strict=True)]
        accel = np.column_stack([self.pace * np.sin(t), speed * gyro[:, 2], 0 * t]) + UP
        receiver = graph.publisher(self.message_type, '/receiver')

        def receive(index, stamp):
            if index % 10 == 0 and index >= 30:
                receiver.publish(
                    self.reading(header(stamp - 3 * 10**8, 'map'), truth[index - 30], velocity[index - 30])
                )

        errors = np.degrees(angles_between(self.feed(graph, gyro, accel, receive), truth))
        assert errors[0] == pytest.approx(np.degrees(2.6), abs=1)
        assert errors[-100:].max() < 1.5


class HeadingFindsNorth(FacesAnUnknownWay):
    topic_argument, message_type, seconds = 'heading_topic', PoseWithCovarianceStamped, 4

    def reading(self, head, orientation, velocity):
        message = PoseWithCovarianceStamped(header=head)
        message.pose.pose.orientation = rotation(orientation)
        return message


class VelocityFindsNorth(FacesAnUnknownWay):
    topic_argument, message_type, seconds = 'velocity_topic', TwistStamped, 25
    pace = 2  # m/s

    def reading(self, head, orientation, velocity):
        message = TwistStamped(header=head)
        message.twist.linear = vector(velocity)
        return message


class FollowsTheSimulator(Scenario):
    launch_file = 'demo'

    def prepare(self):
        self.arguments.update(motion='coning', rate='200', seed='7')

    def check(self, graph):
        truths, outputs = graph.record(PoseStamped, 'imu/truth'), graph.record(Imu, 'imu/data')

        def has_moved():
            return outputs and np.hypot(outputs[-1].angular_velocity.x, outputs[-1].angular_velocity.y) > 1

        graph.wait_until(lambda: has_moved() and len(outputs) > 400, 'the motion to reach full pace')
        truth = {stamp_of(each): wxyz(each.pose.orientation) for each in truths}
        pairs = [(wxyz(each.orientation), truth.get(stamp_of(each))) for each in outputs[-200:-20]]
        estimated, true = zip(*pairs, strict=True)
        assert np.degrees(angles_between(estimated, true)).max() < 1.5


class FollowsTheSimulatedReceiver(FollowsTheSimulator):
    def prepare(self):
        super().prepare()
        self.arguments.update(publish_mag='false', start_yaw='2.0')
        self.arguments.update(heading_topic='gnss/heading', velocity_topic='gnss/velocity')


class Replayed(Scenario):
    """The bag loops, so that a test which joins late still hears a whole pass."""

    launch_file = 'replay'
    needs = ('rosbags', 'orjson')
    mounted = False

    def prepare(self):
        self.drive = write_drive(self.folder, self.mounted)
        self.arguments.update(bag=str(self.drive.path), rate='4', loop='true')

    def one_pass(self, graph):
        outputs, stamps = graph.record(Imu, 'imu/data'), self.drive.stamps.tolist()

        def whole_pass():
            start = next((i for i, output in enumerate(outputs) if stamp_of(output) == stamps[0]), None)
            return start is not None and len(outputs) >= start + COUNT and outputs[start : start + COUNT]

        heard = graph.wait_until(whole_pass, 'a whole pass of the bag')
        assert [stamp_of(output) for output in heard] == stamps
        return np.array([wxyz(output.orientation) for output in heard])


class ReplayEqualsEstimate(Replayed):
    def check(self, graph):
        drive = self.drive
        t = 100 + (drive.stamps - drive.stamps[0]) / 1e9
        expected = imu_attitude.estimate(t, drive.gyro, drive.accel, drive.field).orientation
        assert angles_between(self.one_pass(graph), expected).max() < 1e-9


class ReplayEqualsRun(Replayed):
    """With the magnetometer, the static TF and the odometry all at work."""

    mounted = True

    def prepare(self):
        super().prepare()
        self.parameters.update(platform='ground', odom_topic='/wheel/odom')

    def offline(self, *settings):
        path = self.folder / 'offline.csv'
        options = ['-o', path, '--force', '--params', self.params_file, *(f'--set={s}' for s in settings)]
        with Process('imu-attitude', 'run', self.drive.path, *options) as run:
            assert run.wait() == 0
        return np.loadtxt(path, delimiter=',', skiprows=1, usecols=range(1, 5))

    def check(self, graph):
        live = self.one_pass(graph)
        assert live == pytest.approx(self.offline(), abs=1e-9)
        for without in ('use_mag=false', "odom_topic=''", 'mounting_rpy=[0,0,1e-9]'):
            assert angles_between(live, self.offline(without)).max() > 1e-4, f'{without} changes nothing'


class ReplayWithAReceiverEqualsRun(ReplayEqualsRun):
    """With late headings and fixes, from a frame of their own."""

    def prepare(self):
        from recordings import aided, made

        self.drive = aided.drive(COUNT // aided.RATE)
        messages = [
            each for each in aided.receiver_on_a_mast(self.drive) if each.time <= self.drive.stamps[-1]
        ]
        self.drive.path = made.write_bag(self.folder / 'drive', 'mcap', messages)
        self.topics = {'heading_topic': '/gnss/heading', 'velocity_topic': '/fix'}
        self.arguments.update(bag=str(self.drive.path), rate='4', loop='true', **self.topics)

    def check(self, graph):
        live, settings = self.one_pass(graph), [f'{name}={topic}' for name, topic in self.topics.items()]
        assert live == pytest.approx(self.offline(*settings), abs=1e-9)
        for alone in settings:
            assert angles_between(live, self.offline(alone)).max() > 1e-4, f'{alone} is all that counts'


SCENARIOS = (
    KnownRotations,
    TiltConverges,
    TransformEqualsMessage,
    SeparateAccelerometer,
    StandsVeersAndStops,
    WheelsShowASlowTurn,
    HeadingFindsNorth,
    VelocityFindsNorth,
    FollowsTheSimulator,
    FollowsTheSimulatedReceiver,
    ReplayEqualsEstimate,
    ReplayEqualsRun,
    ReplayWithAReceiverEqualsRun,
)

"""A real attitude_node process, with the test's node wired to all that it reads and writes."""

import contextlib
import sys

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Quaternion, TransformStamped
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, MagneticField
from tf2_msgs.msg import TFMessage
from transforms3d.euler import euler2quat, quat2euler

from support.graph import DEEP
from support.messages import vector
from support.processes import ros_args

START = 100.0  # s
G = 9.81
EAST = (0.0, 20e-6, -40e-6)
BEST_EFFORT = QoSProfile(depth=5000, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

LAUNCH = """
from imu_attitude.bootstrap import ensure_ros
ensure_ros()
{}
from imu_attitude.ros.attitude.main import main
raise SystemExit(main())
"""
# An rclpy whose private module, once its own executor has imported it, has no WaitSet.
WITHOUT_PRIVATE_API = """
import types, rclpy.executors, rclpy.impl.implementation_singleton as singleton
singleton.rclpy_implementation = types.SimpleNamespace(**vars(singleton.rclpy_implementation))
del singleton.rclpy_implementation.WaitSet
"""
# Messages that a test sends ahead of the outputs. On a busy machine more overflow the transport, and what
# is sent again loses its place among the other topics' messages.
IN_FLIGHT = 50


def stamped(message, seconds, frame):
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(seconds * 1e9), 10**9)
    message.header.frame_id = frame
    return message


def imu(seconds, gyro=(0, 0, 0), accel=(0, 0, G), frame='imu_link'):
    return stamped(Imu(angular_velocity=vector(gyro), linear_acceleration=vector(accel)), seconds, frame)


def gyro_alone(seconds, gyro=(0, 0, 0)):
    message = imu(seconds, gyro, (0, 0, 0), 'gyro_frame')
    message.angular_velocity_covariance = np.eye(3).ravel()
    message.linear_acceleration_covariance[0] = -1.0
    return message


def accel_alone(seconds, accel=(0, 0, G), variance=1.0):
    message = imu(seconds, (0, 0, 0), accel, 'accel_frame')
    message.angular_velocity_covariance[0] = -1.0
    message.linear_acceleration_covariance = variance * np.eye(3).ravel()
    return message


def samples(count, start=START, rate=100, **values):
    return [imu(start + index / rate, **values) for index in range(count)]


def field(seconds, values=EAST):
    return stamped(MagneticField(magnetic_field=vector(values)), seconds, 'imu_link')


def transform(parent, child, rpy=(0, 0, 0), position=(0, 0, 0)):
    link = stamped(TransformStamped(child_frame_id=child), START, parent)
    w, x, y, z = euler2quat(*rpy).tolist()
    link.transform.rotation = Quaternion(x=x, y=y, z=z, w=w)
    link.transform.translation = vector(position)
    return TFMessage(transforms=[link])


def stamp_of(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def xyz(value):
    return np.array([value.x, value.y, value.z])


def wxyz(rotation):
    return np.array([rotation.w, rotation.x, rotation.y, rotation.z])


def degrees(rotation):
    """Roll, pitch and yaw."""
    return np.degrees(quat2euler(wxyz(rotation)))


class Rig:
    def __init__(
        self, graph, start, *arguments, namespace='', plain=False, prelude='', remaps=None, **parameters
    ):
        self.graph = graph
        self.prefix = namespace
        self.outputs = graph.record(Imu, f'{namespace}/imu/data')
        self._tf = graph.record(TFMessage, '/tf') if parameters.pop('record_tf', True) else []
        self._diagnostics = graph.record(DiagnosticArray, '/diagnostics')
        self._publishers = {}
        self.stream_time = START
        prelude = WITHOUT_PRIVATE_API * plain + prelude
        command = (sys.executable, '-c', LAUNCH.format(prelude)) if prelude else ('attitude_node',)
        self.process = start(*command, *ros_args(namespace, remaps, **parameters), *arguments)
        self.wait_for_log('Filtering')
        self.meet()
        assert ('Using the plain executor' in self.process.output) == plain

    def meet(self):
        """Discovery keeps its order, so a reply proves that the node knows all our earlier endpoints."""
        self.get('use_mag')

    def record(self, message_type, topic, **options):
        messages = self.graph.record(message_type, topic, **options)
        self.meet()
        return messages

    def publisher(self, message_type, topic, qos=DEEP):
        if topic not in self._publishers:
            self._publishers[topic] = self.graph.publisher(message_type, topic, qos)
            self.meet()
        return self._publishers[topic]

    @property
    def input(self):
        return self.publisher(Imu, f'{self.prefix}/imu/data_raw')

    @property
    def field_input(self):
        return self.publisher(MagneticField, f'{self.prefix}/imu/mag')

    def send(self, messages, publisher=None):
        """Publish IMU and field messages in order, and return the one output of each IMU message."""
        first, sent = len(self.outputs), 0
        for message in messages:
            if isinstance(message, MagneticField):
                self.field_input.publish(message)
            else:
                (publisher or self.input).publish(message)
                sent += 1
                self.collect(first, sent - IN_FLIGHT)
        return self.collect(first, sent)

    def collect(self, first, count):
        self.graph.wait_until(lambda: len(self.outputs) >= first + count, f'{count} outputs')
        return self.outputs[first:]

    @contextlib.contextmanager
    def every(self, seconds, action):
        timer = self.graph.node.create_timer(seconds, action)
        yield
        self.graph.node.destroy_timer(timer)

    def streaming(self, **values):
        """Within this block, each wait on the graph also publishes samples at 100 Hz."""
        publisher = self.input

        def publish():
            publisher.publish(imu(self.stream_time, **values))
            self.stream_time += 0.01

        return self.every(0.01, publish)

    def transforms(self, count=0):
        """All that was heard on /tf, once there are `count` messages."""
        self.graph.wait_until(lambda: len(self._tf) >= count, f'{count} transforms')
        return [link for message in self._tf for link in message.transforms]

    def wait_for_log(self, text):
        """The first line that holds `text`."""
        self.graph.wait_until(lambda: text in self.process.output or not self.process.running, repr(text))
        assert text in self.process.output
        return next(line for line in self.process.output.splitlines() if text in line)

    def status(self, condition=lambda values: True):
        """The next diagnostic status that meets `condition`, as a dict with its level and message."""
        self._diagnostics.clear()

        def find():
            while self._diagnostics:
                (status,) = self._diagnostics.pop(0).status
                values = {pair.key: pair.value for pair in status.values}
                values.update(level=status.level, message=status.message)
                if status.name == f'{self.prefix}/attitude_node: attitude'.lstrip('/') and condition(values):
                    return values
            return None

        return self.graph.wait_until(find, 'the diagnostics')

    def call(self, service_type, name, request=None):
        return self.graph.call(service_type, f'{self.prefix}/attitude_node/{name}', request)

    def get(self, name):
        return self.call(GetParameters, 'get_parameters', GetParameters.Request(names=[name])).values[0]

    def set(self, name, value):
        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        return self.call(SetParameters, 'set_parameters', request).results[0]

"""Runs one node under a steady load and measures it, for node_cost.py. Linux only."""

import dataclasses
import os
import signal
import struct
import subprocess
import time
from collections.abc import Mapping, Sequence

import numpy as np
import psutil
from rclpy.node import Node
from rclpy.qos import QoSProfile
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr
from imu_attitude.ros.attitude.wait import Waiter
from imu_attitude.ros.message_classes import message_class

DEEP = QoSProfile(depth=5000)
START_TIMEOUT = 60.0  # s
DRAIN_TIMEOUT = 4.0  # s without an output, after which the rest is lost. Fast DDS may resend after three.
TF_STAMP = struct.Struct('<8xiI')  # Of a TFMessage's first transform.
IDENTITY = (1.0, 0.0, 0.0, 0.0)
AIDS = {  # By their names in Load: the topic, the kind of message and its values.
    'field': ('imu/mag', 'field', {'magnetic_field': (0, 20e-6, -40e-6)}),
    'heading': ('heading', 'odometry', {'orientation': IDENTITY}),
    'velocity': ('velocity', 'twist_with_covariance', {'linear': (0.01, 0.01, 0.01)}),
}


@dataclasses.dataclass(frozen=True)
class Load:
    """Messages a second."""

    imu: float
    field: float = 0.0
    other_tf: float = 0.0
    heading: float = 0.0
    velocity: float = 0.0


@dataclasses.dataclass(frozen=True)
class Result:
    cpu: float  # µs for each input, of all the node's threads.
    p50: float  # µs from publishing an input until DDS has received its output, or else until that was sent.
    p99: float
    lost: int  # Inputs with no Imu output.
    transforms: int
    rss: float  # MiB


class Subject:
    """A node's process in a namespace of its own, /tf included, and our ends of its topics."""

    def __init__(
        self, node: Node, waiter: Waiter, namespace: str, command: Sequence[str], load: Load
    ) -> None:
        self._waiter = waiter
        self._outputs = waiter.subscribe(Imu, f'{namespace}/imu/data', DEEP)
        self._transforms = waiter.subscribe(TFMessage, f'{namespace}/tf', DEEP)
        self._imu = node.create_publisher(Imu, f'{namespace}/imu/data_raw', DEEP)
        self._aids = {
            name: node.create_publisher(message_class(kind), f'{namespace}/{topic}', 100)
            for name, (topic, kind, _) in AIDS.items()
            if getattr(load, name)
        }
        self._other_tf = load.other_tf and node.create_publisher(TFMessage, f'{namespace}/tf', 100)
        noise = np.random.default_rng(0).normal(size=(1000, 6)) * np.repeat([0.05, 0.1], 3)
        self._samples = [
            (0, 0, 0, 1, *[0] * 9, *row[:3], *[0] * 9, row[3], row[4], 9.81 + row[5], *[0] * 9)
            for row in noise.tolist()
        ]
        self._process = subprocess.Popen(
            [*command, '--ros-args', '-r', f'__ns:={namespace}', '-r', '/tf:=tf', '--log-level', 'error'],
            start_new_session=True,
        )

    def close(self) -> None:
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGINT)
            try:
                self._process.wait(10)
            except subprocess.TimeoutExpired:
                os.killpg(self._process.pid, signal.SIGKILL)

    def warm_up(self, load: Load) -> None:
        """Run until the node answers every input; then for long enough that its start-up work is over."""
        deadline = time.monotonic() + START_TIMEOUT
        trial = dataclasses.replace(load, imu=100)
        while not self._imu.get_subscription_count() or self.measure(trial, 0.2).lost:
            time.sleep(0.05)
            if time.monotonic() > deadline or self._process.poll() is not None:
                raise SystemExit(f'{self._process.args!r} does not answer each input on imu/data')
        self.measure(load, 2.5)

    def measure(self, load: Load, seconds: float) -> Result:
        processes = [parent := psutil.Process(self._process.pid), *parent.children(recursive=True)]
        count = round(load.imu * seconds)
        cpu = _cpu_seconds(processes)
        self._publish(load, count)
        latencies, transforms = self._collect(count)
        cpu = _cpu_seconds(processes) - cpu
        p50, p99 = np.percentile(latencies or [np.nan], [50, 99]) / 1e3
        rss = max(process.memory_info().rss for process in processes) / 2**20
        return Result(cpu / count * 1e6, p50, p99, count - len(latencies), transforms, rss)

    def _publish(self, load: Load, count: int) -> None:
        imu = cdr.imu_writer('imu_link')
        writers = {name: cdr.MessageWriter(AIDS[name][1], 'imu_link') for name in self._aids}
        wheel = cdr.TransformWriter('chassis', 'wheel')
        readings, others = dict.fromkeys(self._aids, 0), 0
        self._began, start = time.time_ns(), time.monotonic()
        for index in range(count):
            time.sleep(max(0.0, start + index / load.imu - time.monotonic()))
            stamp = divmod(now := time.time_ns(), 10**9)
            self._imu.publish(imu.write(*stamp, self._samples[index % len(self._samples)]))
            for name, publisher in self._aids.items():
                while readings[name] < index * getattr(load, name) / load.imu:
                    publisher.publish(writers[name].write(now, AIDS[name][2]))
                    readings[name] += 1
            while others < index * load.other_tf / load.imu:
                self._other_tf.publish(wheel.write(*stamp, IDENTITY))
                others += 1

    def _collect(self, count: int) -> tuple[list[float], int]:
        """The outputs wait in DDS until now, which noted when each came: reading them disturbs nothing."""
        reader, latencies, last_heard = cdr.imu_reader(), [], time.monotonic()
        while len(latencies) < count and time.monotonic() - last_heard < DRAIN_TIMEOUT:
            self._waiter.wait([self._outputs], 0.1)
            asked = time.time_ns()
            while message := self._outputs.take():
                sec, nanosec, _ = reader.read(message[0])
                if (sent := sec * 10**9 + nanosec) >= self._began:
                    latencies.append(_arrival(message[1], asked) - sent)
                last_heard = time.monotonic()
        transforms = [data for data, _ in iter(self._transforms.take, None) if b'odom' in data]
        return latencies, sum(TF_STAMP.unpack_from(data) >= divmod(self._began, 10**9) for data in transforms)


def _arrival(info: Mapping[str, int], asked: int) -> float:
    """Cyclone DDS gives 0 or the time of the take as that of receipt. That of sending lacks only one hop."""
    if 0 < info['received_timestamp'] < asked:
        return info['received_timestamp']
    return info['source_timestamp'] or np.nan


def _cpu_seconds(processes: Sequence[psutil.Process]) -> float:
    """By each process's CPU clock, as clock_getcpuclockid names it: /proc counts only in 10 ms steps."""
    return sum(time.clock_gettime(~process.pid << 3 | 2) for process in processes)

"""One run of the demo: the node and its source as separate processes, and a monitor between them."""

import contextlib
import math
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from ament_index_python.packages import get_package_prefix
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from imu_attitude.ros.demo.monitor import Monitor
from imu_attitude.ros.demo.sources import Source
from imu_attitude.ros.demo.view import View
from imu_attitude.ros.lifecycle import Running, close
from imu_attitude.ros.pacing import PATIENCE, wait_for

_FRAME_TIME = 0.1  # s between redraws.
_START_TIME = 60.0  # s that the node may take to come up, on a small and busy computer.
_QUIET_TIME = 2.0  # s of silence after which no more is coming: the node holds its first transforms for 1 s.


class Child:
    """An executable of this package. Its output goes to a file, which unlike a pipe can never block it."""

    def __init__(self, command: Sequence[str]) -> None:
        self._name = command[0]
        self._output = tempfile.TemporaryFile()  # noqa: SIM115  # Closed in __exit__.
        self._read = 0
        self._process = subprocess.Popen(
            [Path(get_package_prefix('imu_attitude'), 'bin', self._name), *command[1:]],
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=subprocess.STDOUT,
            env=dict(os.environ, RCUTILS_CONSOLE_OUTPUT_FORMAT='[{name}] {severity}: {message}'),
        )

    def __enter__(self) -> 'Child':
        return self

    def __exit__(self, *_: object) -> None:
        self._process.send_signal(signal.SIGINT)
        try:
            self._process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._output.close()

    @property
    def ended(self) -> bool:
        return self._process.poll() is not None

    @property
    def failed(self) -> bool:
        return bool(self._process.poll())

    def new_lines(self) -> list[str]:
        file = self._output.fileno()
        whole, end, _ = os.pread(file, os.fstat(file).st_size - self._read, self._read).rpartition(b'\n')
        self._read += len(whole + end)
        return whole.decode(errors='replace').splitlines()

    def failure(self) -> ChildProcessError:
        how = f'ended with exit code {self._process.returncode}' if self.ended else 'was never heard from'
        return ChildProcessError('\n'.join([f'{self._name} {how}.', *self.new_lines()]))


class Session:
    """The node runs until `close`. A process that fails raises ChildProcessError."""

    def __init__(self, source: Source, parameters: Path, running: Running) -> None:
        self._source = source
        self._running = running
        with contextlib.ExitStack() as stack:
            node = Node('imu_attitude_demo', start_parameter_services=False)
            stack.callback(close, node)
            self._executor = SingleThreadedExecutor()
            self._executor.add_node(node)
            self.monitor = Monitor(node, source)
            self.view = stack.enter_context(View(self.monitor, source))
            command = ['attitude_node', '--ros-args', '--params-file', str(parameters)]
            self._attitude = stack.enter_context(Child(command))
            self.close = stack.pop_all().close

    def run(self) -> bool:
        """Feed the node and hear it out. False if a signal came first."""
        monitor, sent = self.monitor, self._source.count
        self._watch(lambda: monitor.node_is_up, _START_TIME)
        if not self._running():
            return False
        if not monitor.node_is_up:
            raise self._attitude.failure()
        with Child(self._source.command) as feeder:
            self._watch(lambda: feeder.ended or monitor.outputs >= sent)
            if not self._running():
                return False
            if feeder.failed:
                raise feeder.failure()
        heard = None
        while heard != (heard := (monitor.outputs, monitor.transforms)):
            # The node's log is left out from here on: it would warn that its input has stopped.
            self._watch(lambda: min(monitor.outputs, monitor.transforms) >= sent, _QUIET_TIME, log=False)
        return self._running()

    def _watch(self, done: Callable[[], bool], seconds: float = math.inf, log: bool = True) -> None:
        deadline = time.monotonic() + seconds
        while self._running() and not done() and time.monotonic() < deadline:
            wait_for(done, self._executor, self._running, _FRAME_TIME)
            if self._attitude.ended and self._running():
                raise self._attitude.failure()
            for line in self._attitude.new_lines() if log else ():
                self.view.log(line)
            self.monitor.compare()
            self.view.draw()

"""The package's executables as real child processes."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sysconfig
import threading

from support import TIMEOUT


def executable(name):
    """The path of an installed executable: this environment's, or under colcon the workspace's."""
    path = shutil.which(name, path=os.pathsep.join([sysconfig.get_path('scripts'), os.environ['PATH']]))
    assert path, f'{name} is not installed: run the tests with scripts/test or colcon test'
    return path


def ros_args(namespace=None, remaps=None, **parameters):
    """`--ros-args ...` for a namespace, a dict of remappings and parameter values."""
    arguments = ['--ros-args']
    for old, new in {**({'__ns': namespace} if namespace else {}), **(remaps or {})}.items():
        arguments += ['-r', f'{old}:={new}']
    for name, value in parameters.items():
        arguments += ['-p', f'{name}:={value!r}'.replace(':=inf', ':=.inf')]
    return arguments


class Process:
    """A child whose stdout and stderr collect in `output`. Leaving the `with` block ends it."""

    def __init__(self, name, *arguments, **options):
        self.output = ''
        self._closed = False
        self._changed = threading.Condition()
        self._child = subprocess.Popen(
            [executable(str(name)), *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors='replace',
            start_new_session=True,
            **options,
        )
        self.pid = self._child.pid
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.running or not self._closed:
            with contextlib.suppress(ProcessLookupError):
                self.stop()
        print(f'--- {" ".join(self._child.args)}\n{self.output}')  # pytest shows it when the test fails.

    @property
    def running(self):
        return self._child.poll() is None

    def wait_for(self, pattern, timeout=TIMEOUT):
        """The match of a regular expression in the output, as soon as there is one."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or re.search(pattern, self.output), timeout)
            match = re.search(pattern, self.output)
        assert match, f'{pattern!r} never appeared in:\n{self.output}'
        return match

    def wait(self, timeout=TIMEOUT):
        """The exit code. `output` is whole afterwards."""
        try:
            code = self._child.wait(timeout)
        except subprocess.TimeoutExpired:
            os.killpg(self.pid, signal.SIGKILL)
            raise AssertionError(f'the process did not end. Its output:\n{self.output}') from None
        self._reader.join(timeout)
        return code

    @contextlib.contextmanager
    def stalled(self):
        """Within this block the process gets no CPU time."""
        os.kill(self.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(self.pid, signal.SIGCONT)

    def stop(self, how=signal.SIGINT):
        """Signal the process and its children, as a terminal does on Ctrl-C, and return the exit code."""
        os.killpg(self.pid, how)
        return self.wait()

    def _read(self):
        with self._child.stdout as lines:
            for line in lines:
                with self._changed:
                    self.output += line
                    self._changed.notify_all()
        with self._changed:
            self._closed = True
            self._changed.notify_all()

"""Starting a node's process, and ending it cleanly on Ctrl-C or SIGTERM.

rclpy's own signal handlers shut the context down from another thread, under whatever call is in progress,
which then raises. Here a signal only sets a flag, and the node's loop ends at its next turn.
"""

import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any

from imu_attitude.settings import SettingError

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_REFUSED = 2  # The exit code for arguments that cannot be used.

Running = Callable[[], bool]


def run(name: str, work: Callable[[Running], None], args: Sequence[str] | None = None) -> int:
    """Call `work(running)` with ROS started, and return the exit code of program `name`.

    `work` returns soon after `running()` turns false. A SettingError from it becomes one line on stderr.
    Signals are caught from here on, so slow imports belong inside `work`.
    """
    received: list[int] = []
    for number in _SIGNALS:
        signal.signal(number, lambda signum, _frame: received.append(signum))
    try:
        _run_with_ros(lambda: work(lambda: not received), args)
    except SettingError as error:
        print(f'{name}: {error}', file=sys.stderr)
        return _REFUSED
    finally:
        # launch repeats its signal, and Python puts the default handlers back while it exits.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
    return 0


def close(node: Any) -> None:
    """Destroy a node, and first its executor: left to the garbage collector, that may raise as it goes."""
    if node.executor:
        node.executor.shutdown()
    node.destroy_node()


def _run_with_ros(work: Callable[[], None], args: Sequence[str] | None) -> None:
    try:
        import rclpy
        from rclpy.signals import SignalHandlerOptions
    except ImportError as error:
        raise SettingError(
            f'ROS 2 is not available ({error}). Source a ROS 2 install, or pip install this package '
            'with its [ros] extra.'
        ) from error
    try:
        rclpy.init(args=None if args is None else list(args), signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:  # rclpy's errors for a bad argument or parameter file derive from it.
        raise SettingError(_explain(error)) from error
    try:
        work()
    finally:
        rclpy.try_shutdown()


def _explain(error: RuntimeError) -> str:
    text = f'ROS could not start with these arguments: {error}'
    if 'same type' in text or 'parameter override rule' in text:
        text += '. A parameter is name:=value, and a list has one type: [0.0, 0.1, 0.0], not [0, 0.1, 0].'
    return text

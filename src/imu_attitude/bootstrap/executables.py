"""The installed executables. Each sets up what it needs before importing it."""

import importlib
import signal
import sys

from . import SetupError, ensure_ros, libraries


def attitude_node() -> object:
    return _run_node('attitude.main')


def imu_simulator() -> object:
    return _run_node('simulator')


def command_line() -> object:
    try:
        libraries.add_to_path()
        return importlib.import_module('imu_attitude.cli.main').main()
    except KeyboardInterrupt:  # During the imports. From then on, main answers it.
        return 128 + signal.SIGINT


def _run_node(module: str) -> object:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Until the node installs its own handlers.
    try:
        ensure_ros()
        return importlib.import_module(f'imu_attitude.ros.{module}').main()
    except SetupError as error:
        sys.exit(f'error: {error}')
    except KeyboardInterrupt:
        return 0

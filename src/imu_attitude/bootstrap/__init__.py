"""Makes ROS 2 usable from this Python, whether it is a sourced install or the pip wheels.

This package uses the standard library and relative imports alone: `scripts/setup` loads it by itself,
before anything is installed.
"""

import importlib.util
import os
import sys
from pathlib import Path

from .prerequisites import SetupError

__all__ = ['SetupError', 'ensure_ros']

# The wheels restart Python with their libraries on LD_LIBRARY_PATH, unless this says that it was done.
WHEELS_MARK = '_ROS_WHEELS_BOOTSTRAP_COMPLETE'


def ensure_ros() -> None:
    """Call this before importing rclpy. Raises SetupError, with the remedy, if ROS cannot be had.

    A sourced install is used as it is. The wheels get their environment and, the first time, tf2_msgs.
    """
    rclpy = importlib.util.find_spec('rclpy')
    if rclpy is None or rclpy.origin is None:
        raise SetupError(
            'this needs ROS 2, and Python cannot find rclpy. Source your install '
            '(source /opt/ros/<distro>/setup.bash) or, if you have none, install this package again with '
            'its ros extra: pip install "<wheel, folder or git URL>[ros]"'
        )
    _join_ament_index()
    site_packages = Path(rclpy.origin).parents[1]
    wheel = next(site_packages.glob('ros_rclpy-*.dist-info'), None)
    if wheel is None:
        if importlib.util.find_spec('tf2_msgs') is None:
            raise SetupError('this ROS 2 install has no tf2_msgs: apt install ros-$ROS_DISTRO-tf2-msgs')
        return

    if not site_packages.resolve().is_relative_to(Path(sys.prefix).resolve()):
        raise SetupError(
            f'the ROS 2 wheels in {site_packages} do not work there. Install them in a virtual environment '
            '(python3 -m venv), not with --user or --target.'
        )
    if str(Path(sys.prefix, 'lib')) not in _search_path('LD_LIBRARY_PATH') and WHEELS_MARK in os.environ:
        del os.environ[WHEELS_MARK]  # Inherited from another environment's Python.
        os.execv(sys.executable, sys.orig_argv)
    _add_prefix(sys.prefix)

    # Written last, and named after the wheel, so that a cut-off run or other wheels generate it again.
    done = site_packages / 'tf2_msgs' / f'.built-for-{wheel.stem}'
    if not done.exists() and not _has_fuller_tf2_msgs():
        from .tf2_msgs import generate

        generate(done)


def _has_fuller_tf2_msgs() -> bool:
    """Whether Python finds a tf2_msgs with more than the one message that ours has."""
    found = importlib.util.find_spec('tf2_msgs')
    folders = (found and found.submodule_search_locations) or []
    modules = {path.stem for folder in folders for path in Path(folder).glob('*/_*.py')}
    return bool(modules - {'__init__', '_tf_message'})


def _join_ament_index() -> None:
    """Let ROS find this package where pip installed it, which no setup.bash knows of."""
    for prefix in (*Path(__file__).parents, Path(sys.prefix)):
        if (prefix / 'share/ament_index/resource_index/packages/imu_attitude').exists():
            _add_prefix(str(prefix))
            return


def _add_prefix(prefix: str) -> None:
    if prefix not in (prefixes := _search_path('AMENT_PREFIX_PATH')):
        os.environ['AMENT_PREFIX_PATH'] = os.pathsep.join([prefix, *prefixes])


def _search_path(variable: str) -> list[str]:
    return [entry for entry in os.environ.get(variable, '').split(os.pathsep) if entry]

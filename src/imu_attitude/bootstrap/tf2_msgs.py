"""Generates tf2_msgs/msg/TFMessage, which has no wheel, with the wheels' own rosidl generators."""

import importlib
import os
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .prerequisites import SetupError, require_build_tools
from .steps import exclusive, run_step

_MANIFEST = """<package format="3">
  <name>{name}</name>
  <version>0.0.0</version>
  <description>Generated for the ROS 2 wheels</description>
  <maintainer email="maintainers@imu-attitude.invalid">The imu_attitude project</maintainer>
  <license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
  <export><build_type>ament_cmake</build_type></export>
</package>
"""


def generate(done: Path) -> None:
    """Install tf2_msgs beside the wheels, then create the file `done`."""
    if not os.access(sys.prefix, os.W_OK):
        raise SetupError(
            f'tf2_msgs must be generated once in {sys.prefix}, which you cannot write to. '
            'Run `imu-attitude demo` once as its owner.'
        )
    with exclusive(Path(sys.prefix, '.tf2_msgs.lock')):
        if not done.exists():
            require_build_tools()
            definitions = {'msg/TFMessage.msg': 'geometry_msgs/TransformStamped[] transforms\n'}
            install_interfaces('tf2_msgs', definitions, 'geometry_msgs')
            done.touch()
    importlib.invalidate_caches()


def install_interfaces(name: str, definitions: Mapping[str, str], dependency: str) -> None:
    """Build an interface package from its files' paths and texts, and install it in this environment."""
    import numpy as np

    environment = dict(os.environ, PATH=os.pathsep.join([sysconfig.get_path('scripts'), os.environ['PATH']]))
    with tempfile.TemporaryDirectory(prefix=f'{name}-') as folder:
        source = Path(folder)
        for path, text in {**definitions, 'package.xml': _MANIFEST.format(name=name)}.items():
            (source / path).parent.mkdir(exist_ok=True)
            (source / path).write_text(text)
        shutil.copy(Path(__file__).with_name('interfaces.cmake'), source / 'CMakeLists.txt')
        variables = {
            'NAME': name,
            'DEFINITIONS': ';'.join(definitions),
            'DEPENDENCY': dependency,
            'HEADERS': f'{sysconfig.get_path("include")};{np.get_include()}',
            'CMAKE_INSTALL_PREFIX': sys.prefix,
            'CMAKE_PREFIX_PATH': sys.prefix,
            'Python3_EXECUTABLE': sys.executable,
            'PYTHON_EXECUTABLE': sys.executable,
        }
        configure = ['cmake', '-G', 'Ninja', '-B', 'build', *(f'-D{k}={v}' for k, v in variables.items())]
        run_step(f'Preparing {name} (once)', configure, source, environment)
        run_step(f'Building {name}', ['cmake', '--build', 'build', '-t', 'install'], source, environment)

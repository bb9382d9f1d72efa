"""The import contracts forbid libraries by name. These tests keep a new library from slipping past them."""

import ast
import os
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from imu_attitude.bootstrap import SetupError, ensure_ros, libraries
from support import TIMEOUT, unavailable

ROOT = Path(__file__).resolve().parents[1]
# Where a library is not imported by the name that pip knows.
MODULES = {'PyYAML': 'yaml', 'mcap-ros2-support': 'mcap_ros2', 'pytest-xdist': 'xdist'}
TEST_EXTRAS = ('test', 'benchmarks')


def forbidden_by(contract_id):
    toml = pytest.importorskip('tomllib' if sys.version_info >= (3, 11) else 'tomli')
    contracts = toml.loads((ROOT / 'pyproject.toml').read_text())['tool']['importlinter']['contracts']
    (contract,) = (each for each in contracts if each['id'] == contract_id)
    return set(contract['forbidden_modules'])


def from_rosdep():
    """The ROS packages, and the Python libraries, that package.xml asks for at run time."""
    keys = {
        each.text for each in ET.parse(ROOT / 'package.xml').iter() if each.tag in ('depend', 'exec_depend')
    }
    python = {key for key in keys if key.startswith('python3-')}
    return keys - python, {key.removeprefix('python3-') for key in python}


def setup_argument(name):
    nodes = ast.walk(ast.parse((ROOT / 'setup.py').read_text()))
    (value,) = (node.value for node in nodes if getattr(node, 'arg', '') == name)
    return value


def modules_in(requirements):
    names = (re.match(r'[\w-]+', requirement)[0] for requirement in ast.literal_eval(requirements))
    return {MODULES.get(name, name) for name in names}


def from_pip():
    return modules_in(setup_argument('install_requires'))


def only_for_pip_tests():
    """The test and benchmark libraries that package.xml does not ask for."""
    extras = setup_argument('extras_require')
    lists = [each for key, each in zip(extras.keys, extras.values, strict=True) if key.value in TEST_EXTRAS]
    keys = {each.text.removeprefix('python3-') for each in ET.parse(ROOT / 'package.xml').iter('test_depend')}
    return set().union(*map(modules_in, lists)) - keys - {'tomli'}  # pytest itself needs tomli.


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition('.')[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition('.')[0]


def test_every_import_is_declared():
    ros, _ = from_rosdep()
    declared = {'imu_attitude', *sys.stdlib_module_names, *ros, *from_pip()}
    imports = {(path, name) for path in (ROOT / 'src').rglob('*.py') for name in imported_by(path)}
    assert imports
    assert not {(path.relative_to(ROOT), name) for path, name in imports if name not in declared}


def test_every_library_has_a_remedy_when_it_is_missing():
    assert {'numpy', *libraries.MODULES} == from_pip()


def test_the_contract_on_ros_lists_every_ros_package():
    ros, _ = from_rosdep()
    assert forbidden_by('ros') == ros


def test_the_contract_on_the_nodes_lists_every_library_that_rosdep_leaves_out():
    _, installed = from_rosdep()
    assert forbidden_by('rosdep') == from_pip() - installed


def test_the_nodes_load_none_of_those_libraries():
    """The contract follows import statements, and misses the __init__.py files that run on the way."""
    try:
        ensure_ros()
    except SetupError as error:
        unavailable(str(error))
    modules = ('ros.attitude.main', 'ros.attitude.node', 'ros.simulator')  # main imports the node late.
    code = f'import sys, {", ".join(f"imu_attitude.{name}" for name in modules)}; print(*sys.modules)'
    loaded = subprocess.check_output([sys.executable, '-c', code], text=True, timeout=TIMEOUT).split()
    assert 'rclpy' in loaded
    assert not forbidden_by('rosdep') & set(loaded)


def test_the_tests_can_be_collected_with_only_what_rosdep_installs():
    """Else `colcon test` runs none of them. NEEDS in conftest.py lists those to leave out."""
    absent = sorted(forbidden_by('rosdep') | only_for_pip_tests())
    code = f'import sys; sys.modules.update(dict.fromkeys({absent})); import pytest; sys.exit(pytest.main())'
    done = subprocess.run(
        [sys.executable, '-c', code, '--collect-only', '-q', '-p', 'no:cacheprovider'],
        cwd=ROOT,
        env={**os.environ, 'CI': '', 'PYTEST_DISABLE_PLUGIN_AUTOLOAD': '1'},
        capture_output=True,
        text=True,
        timeout=TIMEOUT,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    assert 'Tests left out' in done.stdout

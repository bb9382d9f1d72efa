"""setup.py compiles every hot loop or none, and agrees with package.xml."""

import ast
import importlib.metadata
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from support import unavailable

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def project(tmp_path):
    """Our setup.py over two tiny hot loops."""
    shutil.copy(ROOT / 'setup.py', tmp_path)
    package = tmp_path / 'src/imu_attitude'
    package.mkdir(parents=True)
    (package / '__init__.py').touch()
    (package / 'first.py').write_text('def twice(x):\n    return 2 * x\n')
    (package / 'first.pxd').write_text('cpdef double twice(double x)\n')
    (package / 'second.py').write_text('from . import first\n\ndef twice(x):\n    return first.twice(x)\n')
    (package / 'second.pxd').write_text('from imu_attitude cimport first\ncpdef double twice(double x)\n')
    return package


@pytest.fixture
def quick_compiler(tmp_path, monkeypatch):
    """The usual compiler, told last of all not to optimise."""
    compiler = os.environ.get('CC') or sysconfig.get_config_var('CC')
    script = tmp_path / 'cc.sh'
    script.write_text(f'exec {compiler} "$@" -O0\n')
    monkeypatch.setenv('CC', f'sh {shlex.quote(str(script))}')


def build(package, **environment):
    command = [sys.executable, 'setup.py', '--quiet', 'build_ext', '--inplace']
    environment = {**os.environ, 'IMU_ATTITUDE_COMPILE': '', **environment}
    return subprocess.run(command, cwd=package.parents[1], env=environment, capture_output=True, text=True)


@pytest.mark.usefixtures('quick_compiler')
def test_a_rebuild_follows_a_changed_type_and_a_failed_one_leaves_nothing(project):
    build(project)
    if not list(project.glob('*.so')):
        unavailable('nothing can be compiled here')
    assert len(list(project.glob('*.so'))) == 2

    (project / 'first.pxd').write_text('cpdef float twice(float x)\n')
    build(project)
    use = [sys.executable, '-c', 'from imu_attitude import second; print(second.twice(0.1))']
    assert subprocess.check_output(use, cwd=project.parent, text=True).startswith('0.20000000298')

    (project / 'second.pxd').write_text('cpdef no_such_type twice(double x)\n')
    result = build(project)
    assert result.returncode == 0
    assert 'was not compiled' in result.stderr
    assert not list(project.parents[1].rglob('*.so'))


@pytest.mark.usefixtures('quick_compiler')
def test_the_compiler_optimises_our_functions_and_not_the_code_around_them(project):
    (project / 'second.pxd').unlink()
    for _ in range(2):  # A second build finds the file marked already.
        build(project)
    sources = list(project.parents[1].rglob('first.c'))
    if not sources:
        unavailable('Cython is not installed')
    definitions = re.findall(r'^static .*twice\(.*\{$', sources[0].read_text(), re.MULTILINE)
    marks = {re.search(r'__pyx_(\w+?)_', line)[1]: line.count('UNOPTIMISED') for line in definitions}
    assert (marks['f'], marks['pf']) == (0, 0)
    assert re.search(r'^static UNOPTIMISED (?!UNOPT).*__pyx_pw_.*twice', sources[0].read_text(), re.MULTILINE)


@pytest.mark.parametrize(('required', 'code'), [('', 0), ('1', 1)])
def test_a_missing_compiler_is_a_warning_unless_compiling_is_required(project, required, code):
    (project / 'second.pxd').unlink()  # One module is enough to reach the compiler.
    result = build(project, CC='no-such-compiler', IMU_ATTITUDE_COMPILE=required)
    assert result.returncode == code
    assert ('apt install build-essential' in result.stderr) == (code == 0)


def test_the_two_manifests_have_one_version():
    assert ET.parse(ROOT / 'package.xml').findtext('version') == importlib.metadata.version('imu_attitude')


def evaluated(node):
    """The node and all below it, but for annotations, which Cython keeps as text."""
    yield node
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in ('annotation', 'returns'):
                yield from evaluated(child)


def test_compiled_modules_subscript_no_builtin_type():
    """Under Cython 0.29, which Ubuntu 22.04 has, that builds and then fails at import."""
    sources = [path.with_suffix('.py') for path in (ROOT / 'src').rglob('*.pxd')]
    assert sources
    found = [
        f'{path.name}:{node.lineno}'
        for path in sources
        for node in evaluated(ast.parse(path.read_text()))
        if isinstance(node, ast.Subscript)
        and ast.unparse(node.value) in ('dict', 'list', 'set', 'tuple', 'type')
    ]
    assert found == []

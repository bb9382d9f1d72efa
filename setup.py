"""Build for pip and colcon. A module with a .pxd file beside it is compiled where that is possible."""

import ast
import gc
import multiprocessing
import os
import re
import sys
from pathlib import Path
from types import SimpleNamespace

from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

PACKAGE = 'imu_attitude'
PACKAGES = find_packages('src')
C_FLAGS = [
    *('-O3', '-g0', '-fno-math-errno', '-fno-trapping-math'),
    '-ffp-contract=off',  # No fused multiply-add, so that results equal Python's.
    *('-fno-tree-slp-vectorize', '-fno-wrapv'),  # These make the filter about 5% faster.
    *('-fno-plt', '--param=max-inline-insns-auto=100'),  # So do these, as it has many short functions.
]
CONSTANT_MODULES = ('sizes.py', '*states.py')  # They hold only whole numbers, and are not compiled.
# Most of the C that Cython writes runs seldom: support code, wrappers and constructors. GCC is told not to
# optimise those functions, which more than halves its time. This pattern finds their definitions. It leaves
# out the bodies of our own functions, whose names begin with __pyx_f_ or __pyx_pf_.
COLD_FUNCTION = re.compile(
    rf'^static (?![^(\n]*\b__pyx_p?f_\d+{PACKAGE}(?!\w*__(init|get|set)__\())'
    r'(?=[^(=;\n]*\([^;{]*\)\s*(#[^;{]*)?\{)',
    re.MULTILINE,
)
UNOPTIMISED = """#if defined(__GNUC__) && !defined(__clang__)
#define UNOPTIMISED __attribute__((optimize("O0")))
#else
#define UNOPTIMISED
#endif
#define CYTHON_SMALL_CODE UNOPTIMISED
"""
MOST_JOBS = 8  # Compilers at a time. Each takes up to 400 MiB.

# Community builds of ROS 2, for machines without an install. Each row is released under one version.
WHEEL_DISTROS = ('jazzy', 'kilted')
WHEEL_VERSIONS = {
    'rclpy[fastrtps]': ('7.1.6', '9.1.2'),
    'diagnostic-msgs geometry-msgs nav-msgs sensor-msgs std-msgs std-srvs visualization-msgs': (
        '5.3.6',
        '5.5.1',
    ),
    'rosgraph-msgs': ('2.0.3', '2.3.0'),
    'ament-index-python': ('1.8.1', '1.11.0'),
    # The rest generate tf2_msgs, which has no wheel. The wheels' own dependency lists miss some of them.
    'ament-package': ('0.16.4', '0.17.2'),
    'ament-cmake ament-cmake-include-directories': ('2.5.4', '2.7.3'),
    'ament-cmake-gmock ament-cmake-gtest ament-cmake-pytest': ('2.5.4', '2.7.3'),
    'ament-cmake-ros': ('0.12.0', '0.14.5'),
    'ament-cmake-ros-core': (None, '0.14.5'),
    'python-cmake-module': ('0.11.1', None),
    'rosidl-core-generators': ('0.2.0', '0.3.1'),
    'rosidl-default-generators': ('1.6.0', '1.7.1'),
}
GENERATOR_TOOLS = ['catkin_pkg', 'cmake>=3.22,<4', 'empy<4', 'ninja']


def ros_wheels(distro: str) -> list[str]:
    column = WHEEL_DISTROS.index(distro)
    return GENERATOR_TOOLS + [
        f'ros-{distro}-{name}=={versions[column]}'
        for names, versions in WHEEL_VERSIONS.items()
        for name in names.split()
        if versions[column]
    ]


def extensions() -> list[Extension]:
    if os.environ.get('IMU_ATTITUDE_COMPILE') == '0':
        return []
    return [
        Extension(
            f'{package}.{types.stem}',
            [str(types.with_suffix('.py'))],
            extra_compile_args=C_FLAGS,
        )
        for package in PACKAGES
        for types in sorted(Path('src', *package.split('.')).glob('*.pxd'))
    ]


def whole_numbers(module: Path) -> dict[str, int]:
    """Those that a module of constants defines. It may import only other such modules."""
    names: dict[str, object] = {}
    for statement in ast.parse(module.read_text(encoding='utf-8')).body:
        if isinstance(statement, ast.ImportFrom):
            for alias in statement.names:
                other = Path('src', *statement.module.split('.'), f'{alias.name}.py')
                names[alias.name] = SimpleNamespace(**whole_numbers(other))
        else:
            exec(ast.unparse(statement), names)
    return {name: value for name, value in names.items() if isinstance(value, int)}


def declare_constants(modules: list[Path], folder: Path) -> None:
    """Write a .pxd file for each module of constants, so that another can use them as array sizes."""
    for module in modules:
        place = module.relative_to('src')
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        for package in list(place.parents)[:-1]:
            (folder / package / '__init__.py').touch()
        lines = [f'    {name} = {value}\n' for name, value in whole_numbers(module).items()]
        declaration, text = (folder / place).with_suffix('.pxd'), ''.join(['cdef enum:\n', *lines])
        if not declaration.exists() or declaration.read_text() != text:
            declaration.write_text(text)


def mark_cold_functions(source: Path) -> None:
    """Its first line stays first, as Cython reads there which version has written the file."""
    first, rest = source.read_text(encoding='utf-8').split('\n', 1)
    if not rest.startswith(UNOPTIMISED):
        marked = COLD_FUNCTION.sub('static UNOPTIMISED ', rest)
        source.write_text(f'{first}\n{UNOPTIMISED}{marked}', encoding='utf-8')


class BuildAllOrNone(build_ext):
    """Compiles every hot loop or none: a compiled module cannot call one that was left as Python."""

    def run(self) -> None:
        if not self.extensions:
            return
        in_place = self.inplace
        try:
            self.parallel = int(self.parallel or min(os.cpu_count() or 1, MOST_JOBS))
            self.translate()
            super().run()
        except Exception as error:  # Cython and each version of distutils have their own error classes.
            if os.environ.get('IMU_ATTITUDE_COMPILE') == '1':
                raise
            for self.inplace in (False, in_place):  # An earlier build's module would hide newer source.
                for extension in self.extensions:
                    Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []
            print(
                f'warning: {PACKAGE} was not compiled ({type(error).__name__}: {error}). It gives the same '
                'results uncompiled, more slowly. For full speed, install a C compiler, the Python headers '
                'and Cython (apt install build-essential python3-dev cython3), and build again.',
                file=sys.stderr,
            )

    def translate(self) -> None:
        """Replace each extension's Python source with C."""
        import Cython
        from Cython.Build import cythonize
        from Cython.Compiler import Errors

        directives = {
            'language_level': 3,
            'annotation_typing': False,  # The annotations are for mypy; the .pxd files hold the C types.
            'infer_types': True,
            'boundscheck': False,
            'wraparound': False,
            'cdivision': True,
            'initializedcheck': False,
            'auto_pickle': False,  # These two halve the time that the C compiler takes.
            'binding': False,
            'emit_code_comments': False,
        }
        if not Cython.__version__.startswith('0.'):
            directives['legacy_implicit_noexcept'] = True  # Cython 0.29 does not know the noexcept keyword.
            Errors.LEVEL = 3  # Or that draws a warning for each function in each module.
        constants = [path for pattern in CONSTANT_MODULES for path in Path('src').rglob(pattern)]
        declared = Path(self.build_temp, 'constants')
        declare_constants(constants, declared)
        # Cython does not follow `from package cimport module`, so any .pxd file can have changed any module.
        declarations = [Path(extension.sources[0]).with_suffix('.pxd') for extension in self.extensions]
        changed = max(path.stat().st_mtime for path in [Path(__file__), *declarations, *constants])
        earlier = [Path(self.build_temp, path).with_suffix('.c') for path in declarations]
        stale = any(path.exists() and path.stat().st_mtime < changed for path in earlier)
        forks = multiprocessing.get_start_method() == 'fork'  # Any other kind of worker would rerun setup().
        gc.set_threshold(1_000_000)  # Otherwise Cython spends over half of its time in the garbage collector.
        translated = cythonize(
            self.extensions,
            include_path=['src', str(declared)],
            build_dir=self.build_temp,
            compiler_directives=directives,
            force=self.force or stale,
            nthreads=self.parallel if forks else 0,
            quiet=True,
        )
        for extension, result in zip(self.extensions, translated, strict=True):
            extension.sources = result.sources
            mark_cold_functions(Path(result.sources[0]))


class WithData(Distribution):
    """An editable install leaves out the data files, ROS's index among them, unless this name exists."""

    has_data = Distribution.has_data_files


def files_in(folder: str, pattern: str = '*') -> list[str]:
    return sorted(str(path) for path in Path(folder).glob(pattern))


setup(
    name=PACKAGE,
    version='1.1.0',
    description='Attitude estimation from an IMU for ROS 2, the command line and Python',
    license='Apache-2.0',
    python_requires='>=3.10',
    package_dir={'': 'src'},
    packages=PACKAGES,
    package_data={'': ['py.typed', '*.pxd'], f'{PACKAGE}.bootstrap': ['*.cmake', '*.xml']},
    data_files=[
        ('share/ament_index/resource_index/packages', [f'resource/{PACKAGE}']),
        (f'share/{PACKAGE}', ['package.xml']),
        (f'share/{PACKAGE}/launch', files_in('launch', '*.launch.py')),
        (f'share/{PACKAGE}/config', files_in('config')),
        (f'lib/{PACKAGE}', files_in('resource/libexec')),  # Where `ros2 run` looks. Each forwards to bin/.
    ],
    entry_points={
        'console_scripts': [
            f'attitude_node = {PACKAGE}.bootstrap.executables:attitude_node',
            f'imu_simulator = {PACKAGE}.bootstrap.executables:imu_simulator',
            f'imu-attitude = {PACKAGE}.bootstrap.executables:command_line',
        ]
    },
    distclass=WithData,
    ext_modules=extensions(),
    cmdclass={'build_ext': BuildAllOrNone},
    # The nodes need numpy alone. Under colcon, `imu-attitude install` gets those that rosdep lacks.
    install_requires=[
        'numpy>=1.21',
        'lz4>=4',
        'matplotlib>=3.5',
        'orjson>=3.8',
        'PyYAML>=5.4',
        'rich>=11.2',
        'rosbags>=0.11',
        'tqdm>=4.57',
        'zstandard>=0.19',
    ],
    extras_require={
        'ros': ros_wheels('jazzy'),
        'ros-kilted': ros_wheels('kilted'),
        # launch_testing's plugin stops pytest 9.1 from starting.
        'test': [
            'allantools',
            'cyclonedds',
            'hypothesis',
            'mcap',
            'mcap-ros2-support',
            'psutil',
            'pytest>=6.2,<9.1',
            'pytest-xdist>=3.2',
            'tomli; python_version < "3.11"',
            'transforms3d',
        ],
        'benchmarks': ['h5py', 'imufusion', 'psutil', 'scipy', 'vqf'],
        'lint': [
            'import-linter==2.18',
            'mypy==2.5.0',
            'ruff==0.17.8',
            'types-psutil',
            'types-PyYAML',
            'types-tqdm',
        ],
    },
    zip_safe=False,
)

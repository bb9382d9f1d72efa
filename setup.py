"""Build for pip and colcon. A module with a .pxd file beside it is compiled where that is possible."""

from pathlib import Path

from setuptools import Extension, find_packages, setup


def extensions() -> list[Extension]:
    """The hot loops as C extensions, or none without Cython: the same source then runs as Python."""
    try:
        import Cython
        from Cython.Build import cythonize
    except ImportError:
        return []
    directives = {
        'language_level': 3,
        'annotation_typing': False,  # The annotations are for mypy; the .pxd files hold the C types.
        'infer_types': True,
        'boundscheck': False,
        'wraparound': False,
        'cdivision': True,
        'initializedcheck': False,
    }
    if not Cython.__version__.startswith('0.'):
        directives['legacy_implicit_noexcept'] = True  # Cython 0.29 does not know the noexcept keyword.
    modules = [
        Extension(
            '.'.join(types.with_suffix('').parts[1:]),
            [str(types.with_suffix('.py'))],
            extra_compile_args=['-O3', '-g0', '-fno-math-errno', '-ffp-contract=off'],
        )
        for types in sorted(Path('src').rglob('*.pxd'))
    ]
    return cythonize(modules, include_path=['src'], compiler_directives=directives, quiet=True)


setup(
    name='imu_attitude',
    version='1.0.0',
    description='Attitude estimation from an IMU for ROS 2, the command line and Python',
    license='Apache-2.0',
    python_requires='>=3.10',
    package_dir={'': 'src'},
    packages=find_packages('src'),
    package_data={'': ['py.typed', '*.pxd']},
    ext_modules=extensions(),
    install_requires=['numpy>=1.21'],
    zip_safe=False,
)

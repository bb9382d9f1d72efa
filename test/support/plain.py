"""The package's plain source, beside the compiled build. Python can reach every part of it."""

import functools
import importlib
import importlib.machinery
import pkgutil
import sys
import types
from pathlib import Path

import imu_attitude

_FOLDER = Path(imu_attitude.__file__).parent


class _SourceFinder:
    """Finds the package's modules as .py files, whatever lies beside them."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        if not _is_ours(name):
            return None
        loader = importlib.machinery.SourceFileLoader, ['.py']
        return importlib.machinery.FileFinder(path[0] if path else str(_FOLDER.parent), loader).find_spec(
            name
        )


def _is_ours(name):
    return name.partition('.')[0] == 'imu_attitude'


@functools.cache
def _package():
    compiled = {name: sys.modules.pop(name) for name in list(sys.modules) if _is_ours(name)}
    sys.meta_path.insert(0, _SourceFinder)
    try:
        package = importlib.import_module('imu_attitude')
        for name in package.__all__:  # Each loads on first use.
            getattr(package, name)
        assert not package.pipeline.COMPILED
        for module in pkgutil.walk_packages(package.filters.__path__, 'imu_attitude.filters.'):
            importlib.import_module(module.name)
        return package, [module for name, module in sys.modules.items() if _is_ours(name)]
    finally:
        sys.meta_path.remove(_SourceFinder)
        for name in list(filter(_is_ours, sys.modules)):
            del sys.modules[name]
        sys.modules.update(compiled)


def __getattr__(name):
    """`plain.estimate`, `plain.Kalman` or `plain.states`: any function, class or module, by its own name."""
    if name.startswith('__'):
        raise AttributeError(name)
    package, modules = _package()
    if name in package.__all__:
        return getattr(package, name)
    found = {id(vars(module)[name]): vars(module)[name] for module in modules if name in vars(module)}
    if len(found) != 1:
        raise AttributeError(f'{len(found)} things in the package are called {name}')
    return found.popitem()[1]


def parts(thing, path='', seen=None):
    """(path, owner, key, value) for each number, flag and status that `thing` holds, at any depth."""
    seen = set() if seen is None else seen
    if isinstance(thing, list):
        items = [(f'{path}[{key}]', key, value) for key, value in enumerate(thing)]
    else:
        items = [(f'{path}.{key}'.lstrip('.'), key, value) for key, value in vars(thing).items()]
    for inner, key, value in items:
        is_part = type(value).__module__.startswith('imu_attitude.') and not hasattr(value, '_value_')
        if isinstance(value, list) or is_part:
            if id(value) not in seen:
                seen.add(id(value))
                yield from parts(value, inner, seen)
        elif not isinstance(value, types.FunctionType):
            yield inner, thing, key, value

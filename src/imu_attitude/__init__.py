"""Attitude estimation from an IMU. Importing this package does not import ROS."""

import importlib
from typing import TYPE_CHECKING

__all__ = ['AttitudeFilter', 'Estimate', 'Track', 'dead_reckon', 'estimate', 'quaternion', 'smooth']

if TYPE_CHECKING:
    from imu_attitude import quaternion
    from imu_attitude.api import AttitudeFilter, Estimate, estimate, smooth
    from imu_attitude.dead_reckoning import Track, dead_reckon
else:
    # Each name loads on first use, so that an executable can set its signal handlers before numpy loads.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f'module {__name__!r} has no attribute {name!r}')
        if name == 'quaternion':
            return importlib.import_module('imu_attitude.quaternion')
        module = 'dead_reckoning' if name in ('Track', 'dead_reckon') else 'api'
        return globals().setdefault(name, getattr(importlib.import_module(f'imu_attitude.{module}'), name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

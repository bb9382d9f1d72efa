"""The generated class of each kind of message."""

import importlib

from imu_attitude.message_types import TYPE_NAMES, Kind


def message_class(kind: Kind) -> type:
    module, _, name = TYPE_NAMES[kind].replace('/', '.').rpartition('.')
    found: type = getattr(importlib.import_module(module), name)
    return found

"""The definitions of message types: those in a bag, and the standard ones."""

import functools
import itertools
import re
from collections.abc import Iterator

from rosbags.interfaces import Nodetype
from rosbags.interfaces.typing import Typesdict
from rosbags.typesys import Stores, TypesysError, get_types_from_idl, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from imu_attitude.recordings.bags.storage import Channel

_MOST_STRUCTURES = 1000  # Within one message. A damaged definition may contain itself.


@functools.cache
def standard_types() -> Typestore:
    """The types of a ROS 2 install. Those used here are the same in every distribution."""
    return get_typestore(Stores.ROS2_HUMBLE)


def types_of(channel: Channel) -> Typesdict:
    """The definitions that the bag carries for a channel, or else the standard ones."""
    if embedded := _parse(channel.definition, channel.type):
        return {**get_typestore(Stores.EMPTY).fielddefs, **embedded}
    store = get_typestore(Stores.ROS1_NOETIC) if channel.encoding == 'ros1' else standard_types()
    return store.fielddefs


@functools.cache
def _parse(definition: str, name: str) -> Typesdict:
    """The types in a definition, or none if it is unusable."""
    try:
        sections = re.split(r'^=+\nIDL: .*\n', definition, flags=re.MULTILINE)
        if len(sections) > 1 or re.search(r'\bmodule\s+\w+\s*\{', definition):
            idl = [re.sub(r'^#include.*$', '', text, flags=re.MULTILINE) for text in sections if text.strip()]
            types = {key: value for text in idl for key, value in get_types_from_idl(text).items()}
        else:
            types = get_types_from_msg(definition, name) if definition.strip() else {}
    except (TypesysError, AssertionError, ValueError, RecursionError):
        return {}
    fields = [description for _, descriptions in types.values() for _, description in descriptions]
    used = {description[1] for description in fields if description[0] == Nodetype.NAME}
    complete = all(other in types or other.startswith('builtin_interfaces/') for other in used)
    return types if name in types and complete else {}


def structures(channel: Channel) -> Iterator[tuple[str, str, set[str]]]:
    """The message that the bag defines for a channel, and each within it: its path, type and fields."""
    types = _parse(channel.definition, channel.type)
    found = [('', channel.type)]
    for path, name in itertools.islice(found, _MOST_STRUCTURES):  # The list grows, outermost first.
        _, fields = types.get(name, ([], []))
        yield path, name, {field for field, _ in fields}
        found += [(f'{path}{field}.', inner[1]) for field, inner in fields if inner[0] == Nodetype.NAME]

"""A ROS 2 parameter file, read as rcl reads it: only the structure comes from YAML."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml

from imu_attitude.cli.errors import CommandError
from imu_attitude.parameter_values import scalar
from imu_attitude.recordings.tables.text import TextFile

Sections = dict[str, dict[str, object]]  # By node name, with a leading slash and perhaps wildcards.

EVERY_NODE = '/**'
_Parser: Any = getattr(yaml, 'CBaseLoader', yaml.BaseLoader)  # libyaml, as in rcl, where PyYAML has it.
_MARKER = 'ros__parameters'
_LARGEST_FILE = 2**22  # Bytes. A whole robot's parameters take a hundredth of that.
_HINTS = (  # What copying from a web page or an editor leaves in a file, which YAML's errors do not name.
    (r'^ *```', 'Remove the lines that start with ```'),
    (r'^ *\t', 'YAML is indented with plain spaces, not tabs'),
    (r'\xa0', 'The file has no-break spaces: replace them with plain spaces'),
)


def read_sections(path: Path, warn: Callable[[str], None]) -> Sections:
    """`warn` hears of what is clear enough to use here but would stop the node."""
    if path.stat().st_size > _LARGEST_FILE:
        raise CommandError(f'{path} is larger than {_LARGEST_FILE} bytes: it cannot be a parameter file')
    if path.is_file():
        file = TextFile(path, 'a YAML file')
        text = ''.join(f'{line}\n' for _, line in file.lines())
        if file.encoding == 'utf-8' and '\ufffd' in path.read_text('utf-8', 'replace'):
            warn(f'{path} is in a legacy code page. The node would refuse it: save it as UTF-8')
    else:
        text = path.read_text(errors='replace')
    try:
        return _Reader(path, warn).read(list(yaml.compose_all(text, _Loader)))
    except yaml.MarkedYAMLError as error:
        line = f', line {error.problem_mark.line + 1}' if error.problem_mark else ''
        hint = next((f'. {hint}' for pattern, hint in _HINTS if re.search(pattern, text, re.MULTILINE)), '')
        raise CommandError(f'{path}{line}: {error.problem}{hint}') from None
    except (yaml.YAMLError, RecursionError):
        raise CommandError(f'{path} is not a YAML parameter file') from None


class _Loader(yaml.composer.Composer, _Parser):  # type: ignore[misc]
    def __init__(self, text: str) -> None:
        _Parser.__init__(self, text)
        yaml.composer.Composer.__init__(self)

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        if self.check_event(yaml.AliasEvent):
            mark = self.peek_event().start_mark
            raise yaml.MarkedYAMLError(
                problem='ROS 2 reads no aliases (*name): write the value out', problem_mark=mark
            )
        return super().compose_node(parent, index)

    def resolve(self, kind: object, value: object, implicit: object) -> str:
        return ''  # So that only a tag in the file itself is seen.


class _Reader:
    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self._path, self._warn = path, warn
        self._sections: Sections = {}

    def read(self, documents: list[yaml.Node]) -> Sections:
        for document in documents:
            if isinstance(document, yaml.ScalarNode) and not document.value:
                continue
            if not isinstance(document, yaml.MappingNode):
                raise self._error(document, f'expected a node name, and {_MARKER}: below it')
            if all(not isinstance(value, yaml.MappingNode) for _, value in document.value):
                self._warn(
                    f'{self._path} lacks "/**:" and "{_MARKER}:" above its values. The node would refuse it'
                )
                self._sections.setdefault(EVERY_NODE, {}).update(self._parameters(document, ''))
            else:
                self._nodes(document, '')
        if not self._sections:
            raise CommandError(f'{self._path} holds no parameters')
        return self._sections

    def _nodes(self, mapping: yaml.MappingNode, name: str) -> None:
        for key, value in self._items(mapping):
            if not isinstance(value, yaml.MappingNode):
                problem = (
                    'has nothing below it'
                    if key == _MARKER
                    else f'is not below a "{_MARKER}:" (with two underscores)'
                )
                raise self._error(value, f'{key} {problem}')
            if key != _MARKER:
                self._nodes(value, f'{name}/{key.strip("/")}')
            elif name:
                self._sections.setdefault(name, {}).update(self._parameters(value, ''))
            else:
                raise self._error(mapping, f'{_MARKER} needs a node name above it, such as /**')

    def _parameters(self, mapping: yaml.MappingNode, prefix: str) -> Iterator[tuple[str, object]]:
        for key, value in self._items(mapping):
            if isinstance(value, yaml.MappingNode):
                yield from self._parameters(value, f'{prefix}{key}.')
            elif isinstance(value, yaml.SequenceNode):
                items = [self._scalar(key, item) for item in value.value]
                if len(set(map(type, items))) > 1:
                    self._warn(
                        f'{self._place(value)}: {key} mixes types. The node would refuse it: '
                        'write every number with a decimal point'
                    )
                yield prefix + key, items
            else:
                yield prefix + key, self._scalar(key, value)

    def _items(self, mapping: yaml.MappingNode) -> Iterator[tuple[str, yaml.Node]]:
        for key, value in mapping.value:
            if not isinstance(key, yaml.ScalarNode) or not key.value:
                raise self._error(key, 'expected a name')
            yield key.value, value

    def _scalar(self, name: str, node: yaml.Node) -> object:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, f'{name} must be a flat list')
        if node.style in ('"', "'") or node.tag == 'tag:yaml.org,2002:str':
            return node.value
        if not node.value:
            raise self._error(node, f"{name} has no value. For empty text write ''")
        return scalar(node.value)

    def _place(self, node: yaml.Node) -> str:
        return f'{self._path}, line {node.start_mark.line + 1}'

    def _error(self, node: yaml.Node, problem: str) -> CommandError:
        return CommandError(f'{self._place(node)}: {problem}')

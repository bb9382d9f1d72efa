"""Find the files of a bag, and tell their containers by their first bytes."""

import re
from pathlib import Path

import yaml

from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.topics import listing

METADATA = 'metadata.yaml'
MAGIC = {'mcap': b'\x89MCAP', 'db3': b'SQLite format 3\0', 'bag': b'#ROSBAG V', 'zstd': b'\x28\xb5\x2f\xfd'}
_STORAGE_NAME = re.compile(r'(?P<stem>.*?)\.(mcap|db3|bag|bag\.active)(\.zstd?)?', re.IGNORECASE | re.DOTALL)
# How recorders name the parts of a split bag: a prefix, perhaps the time, and a number.
_PART = re.compile(r'(?:\d+_)?(?P<prefix>.*?)_?\d{4}(?:[-_]\d\d){5}(?:_\d+)?|(?P<plain>.*)_\d+', re.DOTALL)


def container_of(path: Path) -> str | None:
    with path.open('rb') as file:
        start = file.read(16)
    return next((name for name, magic in MAGIC.items() if start.startswith(magic)), None)


def is_bag(path: Path) -> bool:
    if path.is_dir() or path.name == METADATA:
        return True
    return bool(container_of(path) or _STORAGE_NAME.fullmatch(path.name))


def holds_bag(folder: Path) -> bool:
    return any(_STORAGE_NAME.fullmatch(file.name) or file.name == METADATA for file in folder.iterdir())


def storage_files(path: Path, notes: Notes) -> list[Path]:
    """The file itself, or the parts of the one bag in a folder."""
    if path.is_file() and path.name != METADATA:
        return [path]
    folder = path if path.is_dir() else path.parent
    found: dict[str, Path] = {}
    for file in sorted(folder.iterdir(), key=_natural_order):
        if _STORAGE_NAME.fullmatch(file.name) and file.is_file() and not file.name.startswith('.'):
            # A compressed file's plain twin is whole even if the power failed while it was compressed.
            found.setdefault(_plain_name(file.name), file)
    if not found:
        inside = listing(sorted(entry.name for entry in folder.iterdir()))
        raise RecordingError(
            f'{folder} holds no .db3, .mcap or .bag file, nor a table for each sensor. '
            f'Name one recording. It holds: {inside}'
        )
    listed = _listed_files(folder / METADATA)
    if missing := [name for name in listed if name not in found]:
        notes.add('bag_part_missing', 'warning', f'{folder} lacks {listing(missing)}: reading the rest')
    known = [name for name in listed if name in found]
    if not known and not _are_parts(list(found)):
        raise RecordingError(f'{folder} holds several recordings: {listing(found)}. Name one of them')
    # A part that is newer than the metadata belongs to the bag all the same.
    parts = [name for name in found if not known or name in known or _are_parts([known[0], name])]
    if strays := [name for name in found if name not in parts]:
        notes.add('bag_stray_file', 'note', f'not reading {listing(strays)}, which {METADATA} does not list')
    return [found[name] for name in parts]


def _plain_name(name: str) -> str:
    return re.sub(r'\.zstd?$', '', name)


def _natural_order(file: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r'(\d+)', file.name)]


def _are_parts(names: list[str]) -> bool:
    """Whether these are numbered parts of one recording."""
    if len(names) == 1:
        return True
    recordings, numbers = set(), set()
    for name in names:
        file = _STORAGE_NAME.fullmatch(name)
        part = file and _PART.fullmatch(file['stem'])
        if not file or not part:
            return False
        recordings.add((part['prefix'], part['plain']))
        number = re.match(r'\d{1,3}(?=_)', file['stem']) or re.search(r'(?<=_)\d+$', file['stem'])
        numbers.add(number[0] if number else None)
    return len(recordings) == 1 and len(numbers - {None}) == len(names)


def _listed_files(metadata: Path) -> list[str]:
    """The parts that the metadata names. The files say all else themselves, so it may be absent or broken."""
    try:
        document = yaml.load(metadata.read_bytes(), getattr(yaml, 'CBaseLoader', yaml.BaseLoader))
        names = document['rosbag2_bagfile_information']['relative_file_paths']
        return [_plain_name(re.split(r'[/\\]', name)[-1]) for name in names]
    except (OSError, yaml.YAMLError, KeyError, TypeError, RecursionError):
        return []

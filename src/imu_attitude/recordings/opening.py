"""Choose the reader for a path, by content and not by name."""

from pathlib import Path

from imu_attitude.recordings.recording import Listener, Notes, Recording, RecordingError, Selection
from imu_attitude.settings import Settings


def open_recording(
    path: Path | str,
    selection: Selection | None = None,
    settings: Settings | None = None,
    listener: Listener | None = None,
) -> Recording:
    """A bag, a text file or a folder of tables. Close it after use. `listener` hears each note at once."""
    # The readers' libraries are imported late, so that --help is quick and works without them.
    from imu_attitude.recordings.bags.files import holds_bag, is_bag

    path = existing(Path(path))
    arguments = (selection or Selection(), settings or Settings(), Notes(listener))
    may_be_text = not holds_bag(path) if path.is_dir() else not is_bag(path)
    if may_be_text and (recording := _open_text(path, *arguments)):
        return recording
    from imu_attitude.recordings.bags.recording import BagRecording

    return BagRecording(path, *arguments)


def _open_text(path: Path, selection: Selection, settings: Settings, notes: Notes) -> Recording | None:
    """None for a folder with no sensor's file."""
    from imu_attitude.recordings.tables.apart.recording import ApartRecording
    from imu_attitude.recordings.tables.apart.sources import files_of, labels_of
    from imu_attitude.recordings.tables.forms import open_table
    from imu_attitude.recordings.tables.recording import TableRecording

    if path.is_dir():
        sources = files_of(path, notes)
    else:
        table = open_table(path, notes, selection.columns, selection.topic)
        sources = labels_of(table, selection.columns, notes)
        if not sources:
            return TableRecording(table, selection, settings, notes)
    return ApartRecording(path, sources, selection, settings, notes) if sources else None


def existing(path: Path) -> Path:
    """`path`, if it is a folder or a file with something in it."""
    if not path.exists():
        raise RecordingError(f'{path} does not exist')
    if not path.is_dir() and not path.is_file():
        raise RecordingError(f'{path} is a pipe or a device, which cannot be read twice: save it to a file')
    if path.is_file() and path.stat().st_size == 0:
        raise RecordingError(f'{path} is empty')
    return path

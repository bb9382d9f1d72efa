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
    """A bag or a CSV file, to be closed after use. `listener` hears each note as it arises."""
    # The readers' libraries are imported late, so that --help is quick and works without them.
    from imu_attitude.recordings.bags.files import is_bag

    path = existing(Path(path))
    arguments = (path, selection or Selection(), settings or Settings(), Notes(listener))
    if is_bag(path):
        from imu_attitude.recordings.bags.recording import BagRecording

        return BagRecording(*arguments)
    from imu_attitude.recordings.tables.recording import TableRecording

    return TableRecording(*arguments)


def existing(path: Path) -> Path:
    """`path`, if it is a folder or a file with something in it."""
    if not path.exists():
        raise RecordingError(f'{path} does not exist')
    if not path.is_dir() and not path.is_file():
        raise RecordingError(f'{path} is a pipe or a device, which cannot be read twice: save it to a file')
    if path.is_file() and path.stat().st_size == 0:
        raise RecordingError(f'{path} is empty')
    return path

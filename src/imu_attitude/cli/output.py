"""Output that is whole or absent, and that never replaces what the user did not offer."""

import contextlib
import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from imu_attitude.cli.errors import CommandError

_OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_BAG_SUFFIXES = ('.db3', '.mcap')


def is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, which is written to as it is."""
    return path.exists() and not path.is_file() and not path.is_dir()


class Output:
    """A file to be written, or with `folder` a bag's folder. Making one checks that it may be."""

    def __init__(self, path: Path, force: bool, inputs: Iterable[Path], *, folder: bool = False) -> None:
        self.path = path
        self._force, self._folder = force, folder
        self._target = Path(os.path.realpath(path))  # A link stays a link.
        self.is_stream = is_stream(path)
        if self.is_stream:
            return
        for source in inputs:
            if self._holds(source):
                raise CommandError(
                    f'{path} is an input, or holds one, and is never overwritten. Choose another name'
                )
        if not self._target.parent.is_dir():
            raise CommandError(f'cannot write {path}: there is no folder {path.parent}')
        if not os.access(self._target.parent, os.W_OK):
            raise CommandError(f'cannot write {path}: the folder {self._target.parent} is read-only')
        self._check_replaceable()

    @contextlib.contextmanager
    def writing(self) -> Iterator[Path]:
        """A path of the same name to create. It takes its place only if the block ends normally."""
        if self.is_stream:
            yield self.path
            return
        try:
            with tempfile.TemporaryDirectory(
                prefix='.imu-attitude-', suffix='.part', dir=self._target.parent
            ) as scratch:
                draft = Path(scratch, self.path.name or self._target.name)
                yield draft
                self._commit(draft)
        except OSError as error:
            if error.errno in _OUT_OF_ROOM or '.imu-attitude-' in str(error.filename):
                raise CommandError(
                    f'cannot write {self.path}: {error.strerror}. Nothing was changed'
                ) from None
            raise

    def _holds(self, source: Path) -> bool:
        real = Path(os.path.realpath(source))
        same = source.exists() and self._target.exists() and source.samefile(self._target)
        return same or real == self._target or self._target in real.parents

    def _check_replaceable(self) -> None:
        if not self._target.exists():
            return
        if self._target.is_dir() != self._folder:
            raise CommandError(
                f'{self.path} is a {"file" if self._folder else "folder"}. Choose another name'
            )
        if self._folder and not all(map(_belongs_to_bag, self._target.iterdir())):
            raise CommandError(
                f'{self.path} holds more than a bag, so it is never replaced. Choose another name'
            )
        if not self._force:
            raise CommandError(f'{self.path} exists. Add --force to replace it')

    def _commit(self, draft: Path) -> None:
        for file in draft.iterdir() if self._folder else [draft]:
            with file.open('rb+') as written:
                os.fsync(written.fileno())  # Else a power loss could leave the new name on no contents.
        self._check_replaceable()  # The work may have taken an hour.
        if self._target.exists():
            shutil.copymode(self._target, draft)
        if not (self._folder and self._target.exists()):
            draft.replace(self._target)
            return
        old = draft.with_name(f'{draft.name}.old')
        try:
            self._target.rename(old)
            draft.rename(self._target)
        finally:
            if not self._target.exists():
                old.rename(self._target)


def _belongs_to_bag(entry: Path) -> bool:
    return entry.is_file() and (entry.name == 'metadata.yaml' or entry.suffix in _BAG_SUFFIXES)

"""Long set-up commands: one line of progress each, and their output only if they fail."""

import collections
import contextlib
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from .prerequisites import SetupError

FAILURE_LINES = 40  # Enough of a failed command's output to hold a compiler's or pip's own explanation.
_CLEAR_LINE = '\r\x1b[K'


def run_step(
    title: str,
    command: Sequence[str | Path],
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
) -> str:
    """Run `command` and return the end of its output. A terminal sees its latest line beside `title`."""
    start = time.monotonic()
    tail: collections.deque[str] = collections.deque(maxlen=FAILURE_LINES)
    terminal = sys.stderr.isatty()
    _show(f'{title} ... ')
    try:
        with subprocess.Popen(
            command,
            cwd=cwd,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors='replace',
        ) as process:
            for line in process.stdout or ():
                tail.append(line)
                if terminal:
                    _show(
                        _CLEAR_LINE + f'{title} ... {line.strip()}'[: shutil.get_terminal_size().columns - 1]
                    )
    except OSError as error:
        raise SetupError(f'{title} failed: {error}') from error
    outcome = 'failed' if process.returncode else f'done in {time.monotonic() - start:.0f} s'
    _show(f'{_CLEAR_LINE}{title} ... {outcome}\n' if terminal else f'{outcome}\n')
    if process.returncode:
        raise SetupError(f'{title} failed. Mend the cause below and run this again.\n\n{"".join(tail)}')
    return ''.join(tail)


@contextlib.contextmanager
def exclusive(lock: Path) -> Iterator[None]:
    """Wait until no other process is setting up under `lock`. One that dies lets go by itself."""
    import fcntl  # Not on Windows, where the offline commands load this module too.

    with lock.open('a') as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            _show('Waiting for another process to finish the set-up\n')
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _show(text: str) -> None:
    print(text, end='', file=sys.stderr, flush=True)

"""Text for people to read."""

from collections.abc import Sequence


def printable(text: str) -> str:
    """Foreign `text` on one line, with control and invisible characters spelled out, as in \\x1b."""
    return ''.join(char if char.isprintable() else char.encode('unicode_escape').decode() for char in text)


def listed(words: Sequence[str], last: str = 'and') -> str:
    """As in "x, y and z"."""
    return f' {last} '.join(filter(None, [', '.join(words[:-1]), words[-1]]))

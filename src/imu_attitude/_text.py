"""Text from a recording or another node, made safe to print."""


def printable(text: str) -> str:
    """`text` on one line, with control and invisible characters spelled out, as in \\x1b."""
    return ''.join(char if char.isprintable() else char.encode('unicode_escape').decode() for char in text)

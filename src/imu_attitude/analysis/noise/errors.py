"""The refusal of a recording."""


class NoiseError(Exception):
    """No noise figure can be taken from this recording. The message gives the cause and the remedy."""

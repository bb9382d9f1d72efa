"""Failures that the user can mend."""


class CommandError(Exception):
    """Printed as one line, which gives the cause and the remedy."""

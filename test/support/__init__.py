"""Helpers that tests share."""

import os

import pytest

IN_CI = bool(os.environ.get('CI'))
START = 1_700_000_000 * 10**9  # ns, the first stamp of made-up data.
TIMEOUT = 60.0  # Seconds before a wait is taken to have failed. A passing test never waits this out.


def unavailable(reason):
    """Skip a test whose data or tool is absent. CI has them all, so there it fails."""
    if IN_CI:
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)

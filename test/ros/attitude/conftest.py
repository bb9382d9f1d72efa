import functools

import pytest

from .rig import Rig


@pytest.fixture
def attitude(graph, start):
    """`attitude(**parameters)` starts a node and gives its Rig. Each must end cleanly on Ctrl-C."""
    rigs = []

    def launch(*arguments, **options):
        rigs.append(Rig(graph, start, *arguments, **options))
        return rigs[-1]

    yield launch
    for rig in rigs:
        assert (rig.process.stop() if rig.process.running else rig.process.wait()) == 0
        assert 'Traceback' not in rig.process.output


@pytest.fixture(params=['own wait set', 'plain executor'])
def attitude_either_way(attitude, request):
    return functools.partial(attitude, plain=request.param == 'plain executor')

from xml.etree import ElementTree

import pytest

from support.commands import as_csv, command, sweep


@pytest.mark.parametrize(
    ('arguments', 'suffix', 'start'),
    [(['check'], 'png', b'\x89PNG'), (['calibrate', '-o', 'out.yaml'], 'pdf', b'%PDF')],
)
def test_each_format(tmp_path, monkeypatch, arguments, suffix, start):
    monkeypatch.chdir(tmp_path)
    assert command(*arguments, as_csv(tmp_path, sweep()), '--plot', f'plot.{suffix}').code == 0
    assert (tmp_path / f'plot.{suffix}').read_bytes().startswith(start)


def test_a_name_stays_text(tmp_path):
    path = as_csv(tmp_path, sweep()).rename(tmp_path / '$\\frac{$<a>--\x1b[2J字.csv')
    done = command('check', path, '--plot', tmp_path / 'plot.svg')
    assert (done.code, done.err) == (0, '')
    assert '\x1b' not in done.out
    assert ElementTree.parse(tmp_path / 'plot.svg').getroot().tag.endswith('svg')

"""Nothing is lost: not an input, not an earlier output, and no half-written file is left."""

import os
import pty
import resource
import signal
import subprocess
import sys
import textwrap

import pytest

from imu_attitude.cli import terminal
from imu_attitude.cli.errors import CommandError
from imu_attitude.cli.main import COMMANDS, main
from imu_attitude.cli.output import Output
from recordings import made
from support.processes import executable

DATA = made.motion(1500)
OUTPUTS = ['out.csv', 'out.mcap', 'out.db3', 'out']


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made.write_csv(tmp_path / 'in.csv', DATA)
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob('*')}


def python(code, *arguments, **options):
    command = [sys.executable, '-c', textwrap.dedent(code), *arguments]
    return subprocess.run(command, text=True, timeout=60, **(options or {'capture_output': True}))


@pytest.mark.parametrize('name', OUTPUTS)
def test_an_existing_output_needs_force(here, capsys, name):
    assert main(['run', 'in.csv', '-o', name]) == 0
    before = contents(here)
    again = ['run', 'in.csv', '-o', name, '--set', 'yaw_offset=1']
    assert (main(again), contents(here)) == (2, before)
    assert 'Add --force' in capsys.readouterr().err
    assert main([*again, '--force']) == 0
    assert contents(here).keys() == before.keys()
    assert contents(here) != before


def test_force_spares_the_inputs_and_other_folders(here, capsys):
    made.write_bag(here / 'bag', 'mcap', made.imu_messages(made.motion(5)))
    (here / 'soft.csv').symlink_to('in.csv')
    (here / 'hard.csv').hardlink_to('in.csv')
    (here / 'p.yaml').write_text('/**: {ros__parameters: {use_mag: true}}')
    (here / 'work').mkdir()
    (here / 'work' / 'thesis.tex').write_text('years')
    before = contents(here)
    for arguments in (
        'in.csv -o in.csv',
        'in.csv -o soft.csv',
        'soft.csv -o bag/../in.csv',
        'in.csv -o hard.csv',
        'in.csv -o p.yaml --format csv --params p.yaml',
        'in.csv -o work',
        'in.csv -o work --format csv',
        'in.csv -o .',
        'in.csv -o nowhere/out.csv',
        'in.csv -o same.png --format csv --plot same.png',
        'bag -o bag',
        'bag -o bag/bag.mcap',
        'bag/bag.mcap -o bag',
        'bag/bag.mcap -o bag/metadata.yaml --format csv',
    ):
        assert (main(['run', *arguments.split(), '--force']), contents(here)) == (2, before), arguments
        assert capsys.readouterr().err.startswith('error: ')


def test_links_and_devices_stay_what_they_are(here):
    (here / 'link.csv').symlink_to('real.csv')
    (here / 'null').symlink_to(os.devnull)
    assert main(['run', 'in.csv', '-o', 'link.csv']) == main(['run', 'in.csv', '-o', 'null']) == 0
    assert (here / 'link.csv').is_symlink()
    assert (here / 'null').is_char_device()
    assert (here / 'real.csv').read_text().count('\n') == 1501


def test_a_file_that_appears_during_the_work_is_kept(tmp_path):
    with pytest.raises(CommandError, match='exists'), Output(tmp_path / 'x', False, []).writing() as draft:
        draft.write_text('ours')
        (tmp_path / 'x').write_text('theirs')
    assert contents(tmp_path) == {tmp_path / 'x': b'theirs'}


@pytest.mark.parametrize('name', OUTPUTS)
def test_a_write_that_finds_no_room_keeps_the_old_output(here, name):
    assert main(['run', 'in.csv', '-o', name]) == 0
    before = contents(here)
    done = subprocess.run(
        [executable('imu-attitude'), 'run', 'in.csv', '-o', name, '--force'],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert (done.returncode, contents(here)) == (2, before)
    assert done.stderr.startswith(f'error: cannot write {name}: ')
    assert done.stderr.count('\n') == 1


@pytest.mark.parametrize(('number', 'name'), [(signal.SIGINT, 'out.csv'), (signal.SIGTERM, 'out.db3')])
def test_a_signal_in_the_middle_leaves_nothing(here, number, name):
    before = contents(here)
    code = f"""
        import pathlib, signal, sys
        from imu_attitude.cli import main
        from imu_attitude.cli import terminal
        def interrupted(items, source):
            yield from items
            assert list(pathlib.Path().glob('.*.part/*'))
            signal.raise_signal({int(number)})
        terminal.progress = interrupted
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.exit(main.main())
        """
    done = python(code, 'run', 'in.csv', '-o', name)
    assert (done.returncode, done.stderr, contents(here)) == (128 + number, '', before)


def test_a_closed_pipe_ends_it_quietly(here):
    command = [executable('imu-attitude'), 'run', 'in.csv', '-o', '-']
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b't,qw')
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b'', 141)


def test_text_from_a_recording_cannot_drive_the_terminal(here, capsys):
    topics = ['/a\x1b[2J\nerror: forged', '/b\u202e\x9b']
    made.write_bag(
        here / 'bag', 'mcap', [m for topic in topics for m in made.imu_messages(made.motion(3), topic)]
    )
    assert main(['run', 'bag', '-o', 'out.csv']) == 2
    said = capsys.readouterr().err
    assert said.removesuffix('\n').isprintable()
    assert r'/a\x1b[2J\nerror: forged, /b\u202e\x9b' in said


def test_json_is_strict(capsys):
    terminal.print_json({'a': (DATA.stamps[0], float('nan'), '\x1b')})
    assert ''.join(capsys.readouterr().out.split()) == r'{"a":[1700000000000000000,null,"\u001b"]}'


def test_a_terminal_gets_a_progress_bar_and_help_needs_no_library(here):
    code = """
        import sys
        import imu_attitude.cli.main as main, imu_attitude.cli.terminal as terminal
        main.build_parser()
        assert not {'rosbags', 'yaml', 'orjson', 'tqdm', 'matplotlib', 'rclpy'} & set(sys.modules)
        terminal._BAR_DELAY = 0
        sys.exit(main.main())
        """
    ours, theirs = pty.openpty()
    assert python(code, 'run', 'in.csv', '-o', 'out.csv', stderr=theirs).returncode == 0
    os.close(theirs)
    with os.fdopen(ours, 'rb', buffering=0) as screen:
        assert b'% |' in screen.read(4096)


@pytest.mark.parametrize('module', COMMANDS)
def test_each_help_has_an_example(capsys, module):
    name = module.replace('evaluate', 'eval')
    with pytest.raises(SystemExit, match='0'):
        main([name, '--help'])
    assert f'imu-attitude {name}' in capsys.readouterr().out.partition('example:')[2]

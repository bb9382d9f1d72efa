"""Speed and memory of `imu-attitude run`, from a bag to CSV.

    python benchmarks/offline.py            # an hour at 1 kHz needs 3 GB of scratch space

Speed is a ratio to the usual script (offline_usual.py), as whole processes that take turns. Memory is the
peak resident size on a recording and on one a tenth as long. The exit code is 1 if a target is missed.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
CONTAINERS = ('db3', 'mcap', 'bag')
RATE = 1000  # Hz
ENTRY = 'import sys; from imu_attitude.cli.main import main; sys.exit(main())'
LEAST_SPEEDUP = 2.0
MOST_MEMORY = 300.0  # MiB
MOST_SMOOTHING_MEMORY = 500.0
MOST_GROWTH = 1.1  # Of the peak, for ten times the length. The allocator alone moves it by a few percent.


class Cost(NamedTuple):
    wall: float  # s
    cpu: float  # s
    memory: float  # MiB


def measure(*arguments: object) -> Cost:
    """This process imports nothing large, since a child's peak starts at its parent's."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f'failed: {arguments}')
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def ours(bag: Path, output: Path, *options: str) -> Cost:
    return measure('-c', ENTRY, 'run', bag, '-o', output, '--force', *options)


def make_bag(folder: Path, container: str, minutes: float) -> Path:
    path = folder / ('input.bag' if container == 'bag' else 'input')
    measure(HERE / 'offline_bag.py', path, container, round(minutes * 60 * RATE), RATE)
    return path


def speed(folder: Path, container: str, minutes: float, repeats: int) -> bool:
    bag, output = make_bag(folder, container, minutes), folder / 'output.csv'
    pairs = [(ours(bag, output), measure(HERE / 'offline_usual.py', bag, output)) for _ in range(repeats)]
    wall, cpu = (statistics.median(usual[field] / own[field] for own, usual in pairs) for field in (0, 1))
    own, usual = (min(costs) for costs in zip(*pairs, strict=True))
    print(
        f'| {container} | {own.wall:.2f} | {usual.wall:.2f} | {wall:.1f} | {cpu:.1f} | {usual.memory:.0f} |'
    )
    return wall >= LEAST_SPEEDUP


def memory(folder: Path, container: str, minutes: float, smooth: bool) -> bool:
    options = ['--smooth'] * smooth
    costs = []
    for length in (minutes / 10, minutes):
        costs.append(ours(make_bag(folder / 'memory', container, length), folder / 'output.csv', *options))
        shutil.rmtree(folder / 'memory')
    short, long = costs
    print(f'| {container} | {short.memory:.0f} | {long.memory:.0f} | {long.wall:.0f} |')
    if smooth:
        return long.memory < min(MOST_SMOOTHING_MEMORY, 10 * short.memory) and long.cpu < 15 * short.cpu
    return long.memory < min(MOST_MEMORY, MOST_GROWTH * short.memory)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument('--containers', nargs='+', choices=CONTAINERS, default=CONTAINERS)
    parser.add_argument('--speed-minutes', type=float, default=5.0, help='0 leaves the speed out')
    parser.add_argument('--memory-minutes', type=float, default=60.0, help='0 leaves the memory out')
    parser.add_argument('--repeats', type=int, default=3)
    parser.add_argument('--smooth', action='store_true', help='measure the memory of run --smooth')
    args = parser.parse_args()
    met = []
    if args.speed_minutes:
        print(f'{args.speed_minutes:g} min at {RATE} Hz; the target is a speed-up of {LEAST_SPEEDUP:g}\n')
        print('| Input | run, s | Usual, s | Speed-up | By CPU time | Usual, MiB |\n' + '|---' * 6 + '|')
        for container in args.containers:
            with tempfile.TemporaryDirectory() as folder:
                met.append(speed(Path(folder), container, args.speed_minutes, args.repeats))
    if minutes := args.memory_minutes:
        most, growth = (MOST_SMOOTHING_MEMORY, 'linear') if args.smooth else (MOST_MEMORY, 'no')
        print(f'\nThe target is under {most:g} MiB, and {growth} growth\n')
        print(
            f'| Input | {minutes / 10:g} min, MiB | {minutes:g} min, MiB | {minutes:g} min, s |\n'
            + '|---' * 4
            + '|'
        )
        for container in args.containers:
            with tempfile.TemporaryDirectory() as folder:
                met.append(memory(Path(folder), container, minutes, args.smooth))
    print('\nAll targets met' if all(met) else '\nA target was missed')
    return 0 if all(met) else 1


if __name__ == '__main__':
    sys.exit(main())

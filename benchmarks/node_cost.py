"""CPU, latency, loss and memory of attitude_node beside a bare relay, an ordinary rclpy node and any peers.

    python benchmarks/node_cost.py
    python benchmarks/node_cost.py --peer 'ros2 run imu_filter_madgwick imu_filter_madgwick_node
                                           --ros-args -p use_mag:=false'
    python benchmarks/node_cost.py --rates 1000 --heading 10 --velocity 10
    python benchmarks/node_cost.py --soak 1000000

The nodes take turns in short rounds, so that a change in the machine's load meets them all. The exit code
is 1 if a target is missed.
"""

import argparse
import contextlib
import os
import shlex
import statistics
import sys
from pathlib import Path

from imu_attitude.bootstrap import ensure_ros
from imu_attitude.bootstrap.isolation import private_domain

TARGET_RATE = 1000.0  # Hz
MOST_RATIO = 1.2  # Of the median latency to the floor's, and of CPU beside other traffic.
MOST_PLAIN_RATIO = 1.1  # Of CPU, with the IMU alone.
MOST_AIDED_RATIO = 1.3  # Of CPU, with a heading or a velocity.
MOST_RSS = 90.0  # MiB
MOST_GROWTH = 1.0  # MiB, over a soak.
SOAK_RATE = 3000.0  # Hz
SOAK_ROUND = 1.0  # s
MOST_A_TURN = 4500  # Messages. A turn's outputs wait in our reader, and Fast DDS keeps 5000.

OURS, FLOOR = 'attitude_node', 'floor'
RELAYS = [sys.executable, str(Path(__file__).with_name('node_relays.py'))]
COMMANDS = {
    OURS: [sys.executable, '-m', 'imu_attitude.ros.attitude.main'],
    FLOOR: [*RELAYS, 'floor'],
    'ordinary rclpy': [*RELAYS, 'ordinary'],
}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--rates', type=float, nargs='+', default=[200, TARGET_RATE, 3000], metavar='HZ')
    parser.add_argument('--rounds', type=int, default=9, help='turns for each node at each rate')
    parser.add_argument('--seconds', type=float, default=1.0, help='length of a turn')
    parser.add_argument('--peer', action='append', default=[], metavar='COMMAND', help='another node to run')
    parser.add_argument('--field', type=float, default=0, metavar='HZ', help='also send a magnetometer')
    parser.add_argument('--heading', type=float, default=0, metavar='HZ', help='also send a true heading')
    parser.add_argument('--velocity', type=float, default=0, metavar='HZ', help='also send a velocity')
    parser.add_argument('--other-tf', type=float, default=0, metavar='HZ', help="also send a robot's /tf")
    parser.add_argument('--soak', type=int, metavar='MESSAGES', help='instead, watch the memory of our node')
    args = parser.parse_args()
    if max(args.rates) * args.seconds > MOST_A_TURN:
        parser.error(f'a turn may have {MOST_A_TURN} messages: lower --seconds, and raise --rounds')
    return args


def check(what, value, most):
    print(f'{what}: {value:.3g}, at most {most:g}: {"met" if value <= most else "MISSED"}')
    return value <= most


def ratio(results, name, measure):
    """The median, over the rounds, of a node's figure to the floor's in the same round."""
    pairs = zip(results[name], results[FLOOR], strict=True)
    return statistics.median(getattr(own, measure) / getattr(floor, measure) for own, floor in pairs)


def print_rows(rate, results):
    for name, rounds in results.items():
        cpu, p50, p99 = (statistics.median(getattr(r, key) for r in rounds) for key in ('cpu', 'p50', 'p99'))
        print(
            f'| {rate:g} | {name} | {cpu:.0f} | {ratio(results, name, "cpu"):.2f} | {p50:.0f} '
            f'| {ratio(results, name, "p50"):.2f} | {p99:.0f} | {sum(r.lost for r in rounds)} '
            f'| {sum(r.transforms for r in rounds)} | {max(r.rss for r in rounds):.0f} |',
            flush=True,
        )


def compare(subjects, loads, args):
    print('| Hz | Node | CPU, µs | ÷ floor | p50, µs | ÷ floor | p99, µs | Lost | Transforms | RSS, MiB |')
    print('|---' * 10 + '|')
    by_rate = {}
    for load in loads:
        results = by_rate[load.imu] = {name: [] for name in subjects}
        for index in range(args.rounds):
            for name in list(subjects)[:: -1 if index % 2 else 1]:
                results[name].append(subjects[name].measure(load, args.seconds))
        print_rows(load.imu, results)
    if TARGET_RATE not in by_rate:
        return []
    results = by_rate[TARGET_RATE]
    print(f'\nTargets at {TARGET_RATE:g} Hz')
    most_cpu = MOST_RATIO if args.field or args.other_tf else MOST_PLAIN_RATIO
    most_cpu = MOST_AIDED_RATIO if args.heading or args.velocity else most_cpu
    return [
        check('CPU ÷ floor', ratio(results, OURS, 'cpu'), most_cpu),
        check('p50 latency ÷ floor', ratio(results, OURS, 'p50'), MOST_RATIO),
        check('RSS, MiB', max(result.rss for result in results[OURS]), MOST_RSS),
        check('Messages lost', sum(result.lost for result in results[OURS]), 0),
    ]


def soak(subject, load, messages):
    rounds = [subject.measure(load, SOAK_ROUND) for _ in range(-(-messages // int(load.imu * SOAK_ROUND)))]
    sizes = [result.rss for result in rounds]
    print('RSS, MiB:', ' '.join(f'{size:.1f}' for size in sizes[:: max(1, len(sizes) // 20)]))
    return [
        check('RSS, MiB', max(sizes), MOST_RSS),
        check('Growth of RSS, MiB', sizes[-1] - sizes[0], MOST_GROWTH),
        check('Messages lost', sum(result.lost for result in rounds), 0),
    ]


def main():
    args = parse_arguments()
    ensure_ros()
    import rclpy

    from imu_attitude.ros.attitude.wait import make_waiter
    from node_load import Load, Subject

    commands = {OURS: COMMANDS[OURS]} if args.soak else dict(COMMANDS)
    commands.update({f'peer {n}': shlex.split(command) for n, command in enumerate(args.peer, 1)})
    for name in ('heading', 'velocity'):
        if getattr(args, name):
            commands[OURS] = [*commands[OURS], '--ros-args', '-p', f'{name}_topic:={name}', '--']
    rates = [SOAK_RATE] if args.soak else args.rates
    loads = [Load(rate, args.field, args.other_tf, args.heading, args.velocity) for rate in rates]
    with private_domain(), contextlib.ExitStack() as stack:
        rclpy.init(args=[])
        stack.callback(rclpy.try_shutdown)
        node = rclpy.create_node('load')
        waiter, subjects = make_waiter(node), {}
        for index, (name, command) in enumerate(commands.items()):
            subjects[name] = Subject(node, waiter, f'/subject_{index}', command, loads[0])
            stack.callback(subjects[name].close)
        for subject in subjects.values():
            subject.warm_up(loads[0])
        met = soak(subjects[OURS], loads[0], args.soak) if args.soak else compare(subjects, loads, args)
    print(f'Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores')
    return 0 if all(met) else 1


if __name__ == '__main__':
    sys.exit(main())

"""Speed and memory of `imu-attitude noise`, against `imu-attitude run` on the same bag.

    python benchmarks/noise.py              # 24 hours at 200 Hz need 7 GB of scratch space

Both are whole processes. `run` writes its CSV to the null device, so that no disk slows it. The exit code
is 1 if a target is missed.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from offline import CONTAINERS, ENTRY, MOST_MEMORY, measure

RATE = 200  # Hz


def write_bag(path: Path, container: str, hours: float) -> None:
    """A cheap MEMS IMU at rest. This runs in a process of its own, and only that imports these."""
    import numpy as np
    from rosbags import rosbag1, rosbag2
    from rosbags.typesys import Stores, get_typestore

    from offline_bag import BLOCK, START, serialiser

    ros1 = container == 'bag'
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    plugin = rosbag2.StoragePlugin.MCAP if container == 'mcap' else rosbag2.StoragePlugin.SQLITE3
    empty = np.frombuffer(serialiser(ros1, 37)(0, 0, [0.0] * 37), np.uint8)
    messages, size = np.tile(empty, (BLOCK, 1)), len(empty)
    random, bias, numbers = np.random.default_rng(0), np.array([0, 0, 0, 0, 0, 9.81]), np.zeros((BLOCK, 37))
    density, walk = np.repeat([1e-4, 3e-3], 3), np.repeat([5e-6, 2e-4], 3)
    with rosbag1.Writer(path) if ros1 else rosbag2.Writer(path, version=9, storage_plugin=plugin) as writer:
        topic = writer.add_connection('/imu/data_raw', 'sensor_msgs/msg/Imu', typestore=store)
        for first in range(0, round(hours * 3600 * RATE), BLOCK):
            biases = bias + np.cumsum(random.normal(0.0, walk / RATE**0.5, (BLOCK, 6)), axis=0)
            numbers[:, np.r_[13:16, 25:28]], bias = random.normal(biases, density * RATE**0.5), biases[-1]
            stamps = START * 10**9 + (first + np.arange(BLOCK)) * (10**9 // RATE)
            # In both encodings the stamp follows four bytes, and the numbers come last.
            messages[:, 4:12] = np.column_stack(np.divmod(stamps, 10**9)).astype('<u4').view(np.uint8)
            messages[:, -37 * 8 :] = numbers.view(np.uint8)
            data = messages.tobytes()
            for row, stamp in enumerate(stamps.tolist()):
                writer.write(topic, stamp, data[row * size : (row + 1) * size])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('--hours', type=float, default=24.0)
    parser.add_argument('--container', choices=CONTAINERS, default='mcap')
    parser.add_argument('--write', type=Path, metavar='BAG', help='only write the bag')
    args = parser.parse_args()
    if args.write:
        write_bag(args.write, args.container, args.hours)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        bag = Path(folder, 'input.bag' if args.container == 'bag' else 'input')
        measure(__file__, '--write', bag, '--container', args.container, '--hours', args.hours)
        noise = measure(
            '-c', ENTRY, 'noise', bag, '-o', Path(folder, 'imu.yaml'), '--plot', f'{folder}/a.png'
        )
        run = measure('-c', ENTRY, 'run', bag, '-o', os.devnull)
        print(Path(folder, 'imu.yaml').read_text())
    print(f'{args.hours:g} h at {RATE} Hz, {args.container}\n\n| | s | CPU, s | MiB |\n' + '|---' * 4 + '|')
    for name, cost in (('noise', noise), ('run', run)):
        print(f'| {name} | {cost.wall:.1f} | {cost.cpu:.1f} | {cost.memory:.0f} |')
    print(f'| Ratio | {noise.wall / run.wall:.2f} | {noise.cpu / run.cpu:.2f} | |')
    is_met = noise.wall <= run.wall and noise.memory < MOST_MEMORY
    print(f"\nAt most run's time, and under {MOST_MEMORY:g} MiB: {'met' if is_met else 'missed'}")
    return 0 if is_met else 1


if __name__ == '__main__':
    sys.exit(main())

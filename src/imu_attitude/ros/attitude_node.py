"""The `attitude_node` executable."""

import sys
from collections.abc import Sequence

from imu_attitude.ros import lifecycle

NAME = 'attitude_node'


def main(args: Sequence[str] | None = None) -> int:
    return lifecycle.run(NAME, _work, args)


def _work(running: lifecycle.Running) -> None:
    # Imported only now that a signal, which may come during these imports, ends the process cleanly.
    from imu_attitude.ros.node import AttitudeNode
    from imu_attitude.ros.parameters import SettingsNode

    node = SettingsNode(NAME)
    try:
        AttitudeNode(node).run(running)
    finally:
        node.destroy_node()


if __name__ == '__main__':
    sys.exit(main())

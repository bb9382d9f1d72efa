"""The `attitude_node` executable."""

import sys
from collections.abc import Sequence

from imu_attitude.ros import lifecycle
from imu_attitude.ros.attitude.default_name import NAME, default_name


def main(args: Sequence[str] | None = None) -> int:
    arguments = sys.argv if args is None else args
    return lifecycle.run(NAME, lambda running: _work(arguments, running), args)


def _work(arguments: Sequence[str], running: lifecycle.Running) -> None:
    # Imported only now that a signal, which may come during these imports, ends the process cleanly.
    from imu_attitude.ros.attitude.node import AttitudeNode
    from imu_attitude.ros.attitude.parameters import SettingsNode

    name = default_name(arguments)
    node = SettingsNode(name)
    try:
        if name == node.get_name() != NAME:
            node.get_logger().info(f'Running as {name}, the node that the parameter file is written for')
        elif name != NAME and not node.was_given_settings:
            node.get_logger().warning(
                f'The parameter file is for {name} and this node is {node.get_name()}, so it is not used. '
                'Rename its section to /**, which fits any node.'
            )
        AttitudeNode(node).run(running)
    finally:
        lifecycle.close(node)


if __name__ == '__main__':
    sys.exit(main())

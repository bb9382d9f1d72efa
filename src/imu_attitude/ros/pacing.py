"""Publishing on a schedule without losing a message, for the simulator and the player."""

import math
import time
from collections.abc import Callable

from rclpy.duration import Duration
from rclpy.executors import Executor
from rclpy.node import Node
from rclpy.qos import QoSProfile

from imu_attitude.ros.lifecycle import Running

QUEUE = QoSProfile(depth=5000)  # Reliable, and as deep as the node's: a message can be sent again until then.
POLL = 0.02  # s between looks at what no callback announces: a signal, discovery, an acknowledgement.
PATIENCE = 10.0  # s for a peer that should answer at once. Past this it is taken to be stuck or gone.


def wait_for(
    condition: Callable[[], object], executor: Executor, running: Running, seconds: float = math.inf
) -> bool:
    """Run callbacks until `condition()` holds. False if a signal or the end of `seconds` came first."""
    deadline = time.monotonic() + seconds
    while running() and not condition():
        left = deadline - time.monotonic()
        if left <= 0:
            return False
        executor.spin_once(timeout_sec=min(left, POLL))
    return running()


def wait_until(due: float, executor: Executor, running: Running) -> bool:
    """Run callbacks until the steady clock reaches `due`. False if a signal came first."""
    wait_for(lambda: False, executor, running, due - time.monotonic())
    return running()


def finish_sending(node: Node, running: Running) -> None:
    """Wait until the subscribers have all that `node` published: what is unsent dies with its publisher."""
    deadline = time.monotonic() + PATIENCE
    for publisher in node.publishers:
        while running() and time.monotonic() < deadline:
            if publisher.wait_for_all_acked(Duration(seconds=POLL)):
                break

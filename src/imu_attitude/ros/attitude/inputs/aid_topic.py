"""An aid's topic. It is read when an IMU sample comes, so that its messages cost no wake-up."""

import collections
import math

from imu_attitude import cdr
from imu_attitude.aids import Aid
from imu_attitude.ros.attitude.inputs.subscriptions import TOO_LATE, Input
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.wait import Message, Waiter
from imu_attitude.ros.message_classes import message_class

_DEPTH = 1000  # Messages.


class AidTopic(Input):
    def __init__(self, node: SettingsNode, waiter: Waiter, aid: Aid) -> None:
        topic = aid.fixed_topic or node.topic_setting(aid.topic_setting)
        super().__init__(node, waiter, message_class(aid.kind), topic, _DEPTH)
        self.aid = aid
        self.is_expected = not aid.fixed_topic  # The user named it, so its silence is a fault.
        self.reader = cdr.AidReader(aid)
        self.last_read = -math.inf  # Steady seconds.
        self._held: collections.deque[Message] = collections.deque(maxlen=_DEPTH)

    def take_before(self, received: int) -> list[bytes]:
        """The messages that arrived before time `received`: a backlog keeps the order that a bag has."""
        held = self._held
        while (message := self.take()) is not None:
            held.append(message)
        due = []
        # The upper bound lets a message through when the system clock was set back after it came.
        while held and not received < held[0][1]['received_timestamp'] < received + TOO_LATE:
            due.append(held.popleft()[0])
        return due

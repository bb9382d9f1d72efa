"""An aid's topic. It is read when an IMU sample comes, so that its messages cost no wake-up."""

import math
import time
from collections.abc import Callable

from imu_attitude import cdr
from imu_attitude.aids import ACCEL, Aid
from imu_attitude.ros.attitude.inputs.line_up import LineUp, Reading, SenderClock
from imu_attitude.ros.attitude.inputs.subscriptions import IMU_DEPTH, TOO_LATE, Input
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.wait import Waiter
from imu_attitude.ros.message_classes import message_class

_DEPTH = 1000  # Messages.


class AidTopic(Input):
    def __init__(self, node: SettingsNode, waiter: Waiter, aid: Aid, imu_clock: SenderClock) -> None:
        topic = aid.fixed_topic or node.topic_setting(aid.topic_setting)
        super().__init__(node, waiter, message_class(aid.kind), topic, IMU_DEPTH if aid is ACCEL else _DEPTH)
        self.aid = aid
        self.is_expected = not aid.fixed_topic  # The user named it, so its silence is a fault.
        self.last_read = -math.inf  # Steady seconds.
        self.readings = LineUp(imu_clock, IMU_DEPTH, TOO_LATE)
        self._reader = cdr.AidReader(aid)

    def collect(self, on_malformed: Callable[[Input, cdr.MalformedError], None]) -> None:
        """Move all that has arrived to `readings`."""
        newest = None
        while (message := self.take()) is not None:
            data, info = message
            try:
                newest = Reading(*self._reader.read(data), info['source_timestamp'], time.time_ns())
            except cdr.MalformedError as error:
                on_malformed(self, error)
            else:
                self.readings.waiting.append(newest)
        if newest:
            self.readings.clock.note(newest.sent, newest.taken)
            self.last_read = time.monotonic()

"""An aid's topic. It is read when an IMU sample comes, so that its messages cost no wake-up."""

import math
import time
from collections.abc import Callable

from rclpy.qos import DurabilityPolicy

from imu_attitude import cdr
from imu_attitude.aids import ACCEL, HEADING, Aid
from imu_attitude.health.aids import SILENCE
from imu_attitude.message_types import TYPE_NAMES, Kind
from imu_attitude.readings.choice import make_converter
from imu_attitude.ros.attitude.inputs.line_up import LineUp, Reading, SenderClock
from imu_attitude.ros.attitude.inputs.subscriptions import IMU_DEPTH, Input
from imu_attitude.ros.attitude.inputs.tally import TOO_LATE
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.wait import Message, Waiter

_DEPTH = 1000  # Messages.


class AidTopic(Input):
    def __init__(
        self,
        node: SettingsNode,
        waiter: Waiter,
        aid: Aid,
        imu_clock: SenderClock,
        on_malformed: Callable[[Input, cdr.MalformedError], None],
    ) -> None:
        topic = aid.fixed_topic or node.topic_setting(aid.topic_setting)
        super().__init__(node, waiter, aid.kinds, topic, IMU_DEPTH if aid is ACCEL else _DEPTH)
        self.aid = aid
        self.is_expected = not aid.fixed_topic  # The user named it, so its silence is a fault.
        self.last_read = self._last_chosen = -math.inf  # Steady seconds.
        self.readings = LineUp(imu_clock, IMU_DEPTH, TOO_LATE)
        self.converter = make_converter(aid)
        self._given_durability = self.qos.durability
        self._on_malformed = on_malformed
        self._reader = cdr.MessageReader(aid.kind)

    def collect(self, message: Message | None) -> None:
        """Move a message that was just taken to `readings`, and all that have arrived since."""
        newest = None
        while message is not None:
            data, info = message
            try:
                content = self._reader.read(data)
            except cdr.MalformedError as error:
                self._on_malformed(self, error)
            else:
                newest = Reading(content.stamp, content, info['source_timestamp'], time.time_ns())
                self.readings.waiting.append(newest)
            message = self.take()
        if newest:
            self.readings.clock.note(newest.sent, newest.taken)
            self.last_read = time.monotonic()

    def follow_type(self, thorough: bool, now: float) -> None:
        """Subscribe with the publisher's type. A node can have only one type on a topic at a time."""
        if len(self.kinds) == 1:
            return
        if not self.kind:
            self.publishers.update(thorough)
        types = {endpoint.topic_type for endpoint in self.publishers.endpoints}
        offered = [kind for kind in self.kinds if TYPE_NAMES[kind] in types]
        if self.kind not in offered:
            if offered:
                self._change_to(offered[0], now)
        elif self._durability() != self.qos.durability and self.kind:
            self._change_to(self.kind, now)
        # A publisher that was killed stays in the graph for many seconds, beside its successor.
        elif len(offered) > 1 and now - max(self.last_read, self._last_chosen) > SILENCE:
            self._change_to(offered[offered.index(self.kind) - 1], now)

    def _durability(self) -> DurabilityPolicy:
        """AMCL latches its pose, and sends no other while the robot is parked.

        A subscription that asks for that message does not hear a publisher which keeps none.
        """
        is_latched = self.aid is HEADING and self.publishers.all_latched and self.publishers.all_reliable
        return DurabilityPolicy.TRANSIENT_LOCAL if is_latched else self._given_durability

    def _change_to(self, kind: Kind, now: float) -> None:
        self.collect(self.take())
        self.listen(False)
        self.kind, self._reader, self._last_chosen = kind, cdr.MessageReader(kind), now
        self.qos.durability = self._durability()
        self.listen(True)

"""Input topics, heard from reliable and best-effort publishers alike."""

import copy
from collections.abc import Callable, Hashable
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from imu_attitude.message_types import TYPE_NAMES, Kind
from imu_attitude.ros.attitude.inputs.tally import Tally
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.wait import Message, Queue, Waiter
from imu_attitude.ros.message_classes import message_class

_UNKNOWN_NODE = '_NODE_NAME_UNKNOWN_'  # rmw's name for one that it has not been told yet.
_REMEMBERED = 2000  # Messages whose twin on the other subscription is still awaited.
IMU_DEPTH = 5000  # Messages: a burst of this size loses nothing. `tally.LATE` bounds the lag, not this.


class Publishers:
    """Who publishes a topic. The full answer is dear, so it is asked for when their number changes."""

    def __init__(self, node: SettingsNode, topic: str) -> None:
        self._node = node
        self._topic = topic
        self.name: str = node.resolve_topic_name(topic)
        self.endpoints: list[Any] = []
        self.all_reliable = False  # And there is at least one.
        self.all_latched = False  # Likewise: each keeps its last message for a late subscriber.
        self.last_nodes: set[str] = set()  # Their bare names, kept when the last publisher has left.
        self._ids: set[bytes] = set()

    def update(self, thorough: bool) -> bool:
        """Look at the graph, and say whether the publishers have changed."""
        if not thorough and self._node.count_publishers(self.name) == len(self.endpoints):
            return False
        self.endpoints = self._node.get_publishers_info_by_topic(self._topic)  # This call remaps by itself.
        offered = {endpoint.qos_profile.reliability for endpoint in self.endpoints}
        self.all_reliable = offered == {ReliabilityPolicy.RELIABLE}
        durabilities = {endpoint.qos_profile.durability for endpoint in self.endpoints}
        self.all_latched = durabilities == {DurabilityPolicy.TRANSIENT_LOCAL}
        self.last_nodes = {each.node_name for each in self.endpoints} - {_UNKNOWN_NODE} or self.last_nodes
        before, self._ids = self._ids, {bytes(endpoint.endpoint_gid) for endpoint in self.endpoints}
        return before != self._ids

    def others(self) -> list[str]:
        """Their nodes' names, but for our own publisher."""
        names = [f'{item.node_namespace.rstrip("/")}/{item.node_name}' for item in self.endpoints]
        if self._node.get_fully_qualified_name() in names:
            names.remove(self._node.get_fully_qualified_name())
        return sorted('an unnamed node' if _UNKNOWN_NODE in name else name for name in names)


class Input:
    """One topic. Each message comes out once, however many subscriptions heard it.

    A reliable subscription does not match a best-effort publisher, and a best-effort one may lose what a
    reliable publisher sends. So there is one of each, until every publisher is known to be reliable.
    """

    def __init__(
        self, node: SettingsNode, waiter: Waiter, kinds: tuple[Kind, ...], topic: str, depth: int
    ) -> None:
        self._node = node
        self._waiter = waiter
        self._topic = topic
        self.kinds = kinds
        self.kind = kinds[0] if len(kinds) == 1 else None  # That of the subscriptions, once it is known.
        self.adapts = not node.fixes_reliability(topic)
        self._unpaired: dict[Hashable, int] = {}  # Copies heard reliably, less those heard best-effort.
        self._awaits_publisher = True
        self.qos = node.qos(topic, 'subscription', QoSProfile(depth=depth))
        self.type_names = [TYPE_NAMES[kind] for kind in kinds]
        self.publishers = Publishers(node, topic)
        self.queues: list[Queue] = []  # The one with `qos`, then perhaps the best-effort one.

    def listen(self, wanted: bool) -> None:
        if wanted and self.kind and not self.queues:
            self.queues.append(self._subscribe(self.qos))
            self.review(thorough=True)
        while self.queues and not wanted:
            self._close_last()

    def review(self, thorough: bool) -> bool:
        """Follow the graph, and say whether the publishers have changed. Call this often."""
        if not self.queues:
            return False
        changed = self.publishers.update(thorough)
        self._awaits_publisher = not self.publishers.endpoints
        needs_second = self.adapts and not self.publishers.all_reliable
        if needs_second and len(self.queues) == 1:
            qos = copy.copy(self.qos)
            qos.reliability = ReliabilityPolicy.BEST_EFFORT
            self.queues.append(self._subscribe(qos))
        elif len(self.queues) == 2 and not needs_second:
            self._close_last()
        elif len(self.queues) == 1 and thorough:
            self._unpaired.clear()
        return changed

    @property
    def quickest_take(self) -> Callable[[], Message | None]:
        """`take`, or the middleware's own call while that does the same. Ask again after `review`."""
        return self.queues[0].take if len(self.queues) == 1 and not self._unpaired else self.take

    def take(self) -> Message | None:
        """The oldest message that has not come out yet."""
        side = 1
        for queue in self.queues:
            while (message := queue.take()) is not None:
                if len(self.queues) == 1 and not self._unpaired:
                    return message
                if side < 0 and self._awaits_publisher and self._is_reliable_after_all():
                    return self.take()
                if self._is_first_copy(message, side):
                    return message
            side = -1
        return None

    def _is_reliable_after_all(self) -> bool:
        """A new publisher's best-effort copies would overtake those that are being sent again."""
        self.review(thorough=True)
        self._awaits_publisher = False
        return len(self.queues) == 1

    def _is_first_copy(self, message: Message, side: int) -> bool:
        key = message[1]['source_timestamp'] or message[0]
        balance = self._unpaired.pop(key, 0) + side
        if balance:
            self._unpaired[key] = balance
            if len(self._unpaired) > 2 * _REMEMBERED:
                self._unpaired = dict(list(self._unpaired.items())[_REMEMBERED:])
        return balance * side > 0

    def _subscribe(self, qos: QoSProfile) -> Queue:
        assert self.kind
        return self._waiter.subscribe(message_class(self.kind), self._topic, qos)

    def _close_last(self) -> None:
        self._node.destroy_subscription(self.queues.pop().subscription)


class ImuInput(Input):
    """The topic that drives the node, with a measure of how well the node keeps up."""

    def __init__(self, node: SettingsNode, waiter: Waiter, topic: str) -> None:
        super().__init__(node, waiter, ('imu',), topic, IMU_DEPTH)
        self.tally = Tally()

    def review(self, thorough: bool) -> bool:
        tally, had_publisher = self.tally, bool(self.publishers.endpoints)
        changed = super().review(thorough or tally.missed > 0)
        if changed and had_publisher:
            tally.sequence = 0
        elif len(self.publishers.endpoints) == 1:
            tally.lost += tally.missed
        tally.missed = 0
        return changed

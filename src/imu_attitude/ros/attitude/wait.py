"""Waiting for raw messages, and sending them. All use of rclpy's private API is in this module.

rclpy's executor rebuilds its wait set from every entity of the node, and makes a task, for each message:
twice the cost of everything else that the node does. `OwnWaitSet` waits on the IMU alone and leaves other
messages in their queues until they are asked for. `PlainExecutor` does the same job on public API.
"""

import collections
import functools
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

# The bytes, and rclpy's message info. A time that the middleware does not give is 0.
Message = tuple[bytes, Mapping[str, Any]]

_MAX_REQUESTS = 10  # Service calls answered in a row, so that a flood of them cannot starve the IMU.


class Queue(NamedTuple):
    """A raw subscription. `take()` gives its oldest message, or None."""

    subscription: Subscription
    take: Callable[[], Message | None]
    handle: Any = None  # What a wait set holds.


class Waiter(Protocol):
    """One thread's way to the node's messages and services."""

    def subscribe(self, message_type: type, topic: str, qos: QoSProfile) -> Queue: ...

    def sender(self, publisher: Publisher) -> Callable[[bytes], None]:
        """The cheapest call that publishes raw bytes."""

    def wait(self, queues: Sequence[Queue], seconds: float) -> None:
        """Return once one of `queues` has a message, after `seconds` at the latest."""

    def serve(self) -> bool:
        """Answer the service calls that are waiting, and say whether there may have been any."""

    def update_clock(self) -> None:
        """Bring the node's clock up to date with /clock, if it follows that."""


def make_waiter(node: Node) -> Waiter:
    """The cheapest waiter that this rclpy allows."""
    try:
        return OwnWaitSet(node)
    except (ImportError, AttributeError, TypeError) as error:
        node.get_logger().info(f'Using the plain executor, which takes more CPU: {error}')
        return PlainExecutor(node)


def _subscribe(node: Node, *arguments: Any, **options: Any) -> Subscription:
    # rclpy would warn of each best-effort publisher that a reliable subscription meets, though we hear it.
    quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
    return node.create_subscription(*arguments, raw=True, event_callbacks=quiet, **options)


class _NeverExecuted(ReentrantCallbackGroup):
    """Keeps the executor away from the subscriptions that are read directly."""

    def can_execute(self, entity: object) -> bool:
        return False


class OwnWaitSet:
    """Waits and takes through rclpy's C extension."""

    _MAX_QUEUES = 2  # A topic has a reliable and a best-effort one.

    def __init__(self, node: Node) -> None:
        from rclpy.impl.implementation_singleton import rclpy_implementation as private

        for kind, calls in (
            (private.WaitSet, ('clear_entities', 'add_subscription', 'add_service', 'get_ready_entities')),
            (private.Publisher, ('publish_raw',)),
            (private.Subscription, ('take_message',)),
        ):
            for call in calls:
                getattr(kind, call)
        # The sizes are of subscriptions, guard conditions, timers, clients, services and events.
        self._messages = private.WaitSet(self._MAX_QUEUES, 0, 0, 0, 0, 0, node.context.handle)
        self._private = private
        self._node = node
        self._group = _NeverExecuted()
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def subscribe(self, message_type: type, topic: str, qos: QoSProfile) -> Queue:
        subscription = _subscribe(
            self._node, message_type, topic, lambda _data: None, qos, callback_group=self._group
        )
        handle = subscription.handle
        return Queue(subscription, functools.partial(handle.take_message, message_type, True), handle)

    def sender(self, publisher: Publisher) -> Callable[[bytes], None]:
        send: Callable[[bytes], None] = publisher.handle.publish_raw
        return send

    def wait(self, queues: Sequence[Queue], seconds: float) -> None:
        if not queues:  # rcl refuses an empty wait set.
            time.sleep(seconds)
            return
        wait_set = self._messages
        wait_set.clear_entities()
        for queue in queues:
            wait_set.add_subscription(queue.handle)
        wait_set.wait(int(seconds * 1e9))

    def serve(self) -> bool:
        turns = 0
        while turns < _MAX_REQUESTS and self._has_request():
            self._executor.spin_once(timeout_sec=0)
            turns += 1
        return turns > 0

    def update_clock(self) -> None:
        for subscription in self._node.subscriptions:
            if not subscription.raw:  # The only typed one is that of rclpy's time source.
                message = subscription.handle.take_message(subscription.msg_type, False)
                if message is not None:
                    subscription.callback(message[0])

    def _has_request(self) -> bool:
        services, wait_set = self._requests
        wait_set.clear_entities()
        for service in services:
            wait_set.add_service(service)
        wait_set.wait(0)
        return bool(wait_set.get_ready_entities('service'))

    @functools.cached_property
    def _requests(self) -> tuple[list[Any], Any]:
        """The node's services, all made before it first serves, and a wait set to hold them."""
        services = [service.handle for service in self._node.services]
        return services, self._private.WaitSet(0, 0, 0, 0, len(services), 0, self._node.context.handle)


class PlainExecutor:
    """Lets rclpy's executor move each message to a queue of ours."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def subscribe(self, message_type: type, topic: str, qos: QoSProfile) -> Queue:
        held: collections.deque[Message] = collections.deque(maxlen=qos.depth or None)

        def with_info(data: bytes, info: Mapping[str, Any]) -> None:
            held.append((data, info))

        def without_info(data: bytes) -> None:
            with_info(data, {'source_timestamp': 0, 'received_timestamp': 0})

        callback = with_info if hasattr(Subscription, 'CallbackType') else without_info  # Not in Humble.
        subscription = _subscribe(self._node, message_type, topic, callback, qos)
        return Queue(subscription, lambda: held.popleft() if held else None)

    def sender(self, publisher: Publisher) -> Callable[[bytes], None]:
        send: Callable[[bytes], None] = publisher.publish
        return send

    def wait(self, queues: Sequence[Queue], seconds: float) -> None:
        # One callback at most runs, and the caller takes after each wait: no message is held at this point.
        self._executor.spin_once(timeout_sec=seconds)

    def serve(self) -> bool:
        """Done in `wait`."""
        return True

    def update_clock(self) -> None:
        """Done in `wait`."""

"""A test's own node on the real ROS graph."""

import time

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.subscription import Subscription
from std_msgs.msg import Empty

from support import TIMEOUT

DEEP = QoSProfile(depth=5000)  # Reliable, and deep enough that a test loses nothing while it is busy.
POLL = 0.01  # Seconds between looks at a condition that no callback announces, such as discovery.


class Graph:
    """Publishes, records and waits. It joins the domain in the environment; callbacks run only in waits."""

    def __init__(self, name='test_probe'):
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node(name, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def record(self, message_type, topic, qos=DEEP, raw=False):
        """A list that collects the topic's messages."""
        messages = []
        self.node.create_subscription(message_type, topic, messages.append, qos, raw=raw)
        return messages

    def publisher(self, message_type, topic, qos=DEEP, subscribers=1):
        """A publisher, once it is matched with that many subscribers."""
        publisher = self.node.create_publisher(message_type, topic, qos)
        self.wait_until(lambda: publisher.get_subscription_count() >= subscribers, f'a subscriber to {topic}')
        return publisher

    def wait_for_publisher(self, topic):
        self.wait_until(lambda: self.node.count_publishers(topic), f'a publisher of {topic}')

    def wait_for_diagnostics(self):
        """Wait for a node's report: it has then found this one, and every subscription made so far."""
        reports = self.record(DiagnosticArray, '/diagnostics', raw=True)
        self.wait_until(lambda: reports, 'diagnostics')

    def has_sequence_numbers(self):
        """Cyclone DDS has none, and Humble's rclpy passes none on."""
        if not hasattr(Subscription, 'CallbackType'):
            return False
        infos = []
        self.node.create_subscription(Empty, '~/numbered', lambda _message, info: infos.append(info), DEEP)
        self.publisher(Empty, '~/numbered').publish(Empty())
        return bool(self.wait_until(lambda: infos, 'our own message')[0]['publication_sequence_number'])

    def call(self, service_type, name, request=None):
        """A service's response."""
        client = self.node.create_client(service_type, name)
        self.wait_until(client.service_is_ready, f'the service {name}')
        future = client.call_async(request or service_type.Request())
        self.wait_until(future.done, f'the response of {name}')
        self.node.destroy_client(client)
        return future.result()

    def wait_until(self, condition, what='the condition', timeout=TIMEOUT):
        """Run callbacks until `condition()` is true, and return its value."""
        deadline = time.monotonic() + timeout
        while not (result := condition()):
            assert time.monotonic() < deadline, f'waited {timeout:g} s in vain for {what}'
            self._executor.spin_once(timeout_sec=POLL)
        return result

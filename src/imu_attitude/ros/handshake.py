"""Holding back a source of IMU messages until a filter will hear the very first."""

from rcl_interfaces.srv import GetParameters
from rclpy.executors import Executor
from rclpy.expand_topic_name import expand_topic_name
from rclpy.node import Node, NodeNameNonExistentError

from imu_attitude.aids import AIDS
from imu_attitude.ros.lifecycle import Running
from imu_attitude.ros.pacing import PATIENCE, finish_sending, wait_for

# The node subscribes to these only once it has seen a publisher, and so its type.
_LATE_TOPICS = [aid.topic_setting for aid in AIDS if len(aid.kinds) > 1]


def wait_for_filter(node: Node, topic: str, executor: Executor, running: Running) -> None:
    """Return when a filter of `topic` is connected to all of `node`'s publishers, or on a signal."""
    if not wait_for(lambda: _filters(node, topic), executor, running):
        return
    wait_for(lambda: _is_matched(node), executor, running, PATIENCE)
    finish_sending(node, running)  # Static transforms.
    filters = _filters(node, topic)
    awaited = {name for each in filters for name in _late_topics(node, each, executor, running)}
    late = awaited & {publisher.topic_name for publisher in node.publishers}

    def is_heard() -> bool:
        return all(_is_subscribed(node, name, filters) for name in late) and _is_matched(node)

    wait_for(is_heard, executor, running, PATIENCE)


def _late_topics(node: Node, name: str, executor: Executor, running: Running) -> list[str]:
    """A match is one-sided. Any answer shows that the filter has found us too, and has finished starting."""
    client, topics = node.create_client(GetParameters, f'{name}/get_parameters'), []
    if wait_for(client.service_is_ready, executor, running, PATIENCE):
        answer = client.call_async(GetParameters.Request(names=_LATE_TOPICS))
        if wait_for(answer.done, executor, running, PATIENCE):
            topics = [value.string_value for value in answer.result().values if value.string_value]
    node.destroy_client(client)
    namespace, _, bare = name.rpartition('/')
    return [expand_topic_name(topic, bare, namespace or '/') for topic in topics]


def _filters(node: Node, topic: str) -> set[str]:
    """The nodes that take `topic` and publish an Imu. A recorder or `ros2 topic echo` is not one."""
    names = set()
    for endpoint in node.get_subscriptions_info_by_topic(topic):
        name, namespace = endpoint.node_name, endpoint.node_namespace
        try:
            published = node.get_publisher_names_and_types_by_node(name, namespace)
        except (NodeNameNonExistentError, RuntimeError):  # Its name is not known yet, or it has left.
            continue
        if any('sensor_msgs/msg/Imu' in types for _, types in published):
            names.add(f'{namespace.rstrip("/")}/{name}')
    return names


def _is_subscribed(node: Node, topic: str, names: set[str]) -> bool:
    endpoints = node.get_subscriptions_info_by_topic(topic)
    return any(f'{each.node_namespace.rstrip("/")}/{each.node_name}' in names for each in endpoints)


def _is_matched(node: Node) -> bool:
    return all(
        publisher.get_subscription_count() >= node.count_subscribers(publisher.topic_name)
        for publisher in node.publishers
    )

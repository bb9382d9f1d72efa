"""Holding back a source of IMU messages until a filter will hear the very first."""

from rcl_interfaces.srv import ListParameters
from rclpy.executors import Executor
from rclpy.node import Node, NodeNameNonExistentError

from imu_attitude.ros.lifecycle import Running
from imu_attitude.ros.pacing import PATIENCE, finish_sending, wait_for


def wait_for_filter(node: Node, topic: str, executor: Executor, running: Running) -> None:
    """Return when a filter of `topic` is connected to all of `node`'s publishers, or on a signal."""
    if not wait_for(lambda: _filters(node, topic), executor, running):
        return
    wait_for(lambda: _is_matched(node), executor, running, PATIENCE)
    finish_sending(node, running)  # Static transforms.
    # A match is one-sided. An answer shows that the filter has found us too, and has finished starting.
    for name in _filters(node, topic):
        client = node.create_client(ListParameters, f'{name}/list_parameters')
        if wait_for(client.service_is_ready, executor, running, PATIENCE):
            wait_for(client.call_async(ListParameters.Request()).done, executor, running, PATIENCE)
        node.destroy_client(client)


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


def _is_matched(node: Node) -> bool:
    return all(
        publisher.get_subscription_count() >= node.count_subscribers(publisher.topic_name)
        for publisher in node.publishers
    )

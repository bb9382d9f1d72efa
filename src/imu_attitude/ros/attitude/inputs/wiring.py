"""Explains, from the ROS graph, why nothing comes in or why what goes out is not ours alone."""

import difflib
import itertools
from collections.abc import Iterable, Iterator

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

from imu_attitude._text import listed
from imu_attitude.aids import ACCEL, Aid
from imu_attitude.health.finding import Finding
from imu_attitude.ros.attitude.inputs.aid_topic import AidTopic
from imu_attitude.ros.attitude.inputs.subscriptions import Input, Publishers
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.settings import SettingError

_MOST_LISTED = 10  # Topics in one message.
ACCEL_HINT, GYRO_HINT = 'acc', 'gyr'  # In the name of a topic that has one half of an IMU.


class OtherTopics:
    """The topics that others publish and this node does not read."""

    def __init__(self, node: SettingsNode, inputs: Iterable[Input]) -> None:
        self._node = node
        self._inputs = {source.publishers.name for source in inputs}
        self._outputs = own_topics(node)

    def like(self, source: Input) -> list[str]:
        """Those of a type that `source` takes."""
        return [
            topic
            for topic, types in sorted(self._node.get_topic_names_and_types())
            if not set(types).isdisjoint(source.type_names)
            and topic not in self._inputs
            and self._node.count_publishers(topic) > (topic in self._outputs)
        ]

    def nearest(self, source: Input, hint: str) -> str | None:
        """Of those with `hint` in their name, the one named most like `source`: of the same device."""
        named = [topic for topic in self.like(source) if hint in topic.lower()]
        return next(iter(difflib.get_close_matches(source.publishers.name, named, n=1, cutoff=0.0)), None)


def own_topics(node: SettingsNode) -> set[str]:
    return {publisher.topic_name for publisher in node.publishers}


def refuse_shared_names(node: SettingsNode, imu: Input, aids: Iterable[AidTopic]) -> None:
    """No aid may be our own output. Two inputs share a topic only if that is an Odometry with both."""
    roles: dict[str, Input] = {each.aid.fixed_topic or each.aid.topic_setting: each for each in aids}
    outputs = dict.fromkeys(own_topics(node), 'an output') | {node.resolve_topic_name('imu/data'): 'imu/data'}
    for role, source in roles.items():
        if (name := source.publishers.name) in outputs:
            raise SettingError(
                f'{role} and {outputs[name]} are both {name}, so this node would take its own estimate for a '
                "measurement. Name a sensor's topic, or remap the output"
            )
    for (role, one), (other_role, other) in itertools.combinations({**roles, 'imu/data_raw': imu}.items(), 2):
        name = one.publishers.name
        if name == other.publishers.name and not ('odometry' in one.kinds and 'odometry' in other.kinds):
            raise SettingError(f'{role} and {other_role} are both {name}: give each its own topic')


def feedback(topic: str) -> Finding:
    message = (
        f'The input imu/data_raw and the output imu/data are the same topic, {topic}, so this node would '
        'filter its own output, and does nothing. Remap the output too, as in -r imu/data:=imu/filtered.'
    )
    return Finding('feedback', 'error', message)


def shared_output(output: Publishers) -> Iterator[Finding]:
    if others := output.others():
        message = (
            f'{output.name} is also published by {", ".join(others)}, so its subscribers get two estimates '
            'mixed. Remap one of them, as in -r imu/data:=imu/filtered.'
        )
        yield Finding('shared_output', 'warning', message)


def explain_silence(source: Input, topics: OtherTopics, aid: Aid | None = None) -> tuple[str, str]:
    """A word for the reason why `source` gives nothing, and a sentence with the cause and the remedy."""
    name, types = source.publishers.name, listed(source.type_names, 'or')
    if mismatch := find_mismatch(source):
        return 'mismatch', mismatch
    if publishers := source.publishers.others():
        return 'idle', f'Its publisher in {", ".join(publishers)} sends nothing: check that driver.'
    # An accelerometer's topic is the likeliest for accel_topic, and the least likely for any other input.
    candidates = sorted(
        topics.like(source), key=lambda topic: (ACCEL_HINT in topic.lower()) != (aid is ACCEL)
    )
    if len(source.kinds) > 1:  # Most twists and poses are of something else.
        candidates = difflib.get_close_matches(name, candidates, n=_MOST_LISTED, cutoff=0.0)
    if not candidates:
        return 'absent', (
            f'Nothing publishes it, or any other {types} topic. Start the driver, and check '
            'that it has the same ROS_DOMAIN_ID.'
        )
    if aid and aid.topic_setting:
        remedy = f'Name the right one, as in -p {aid.topic_setting}:={candidates[0]}.'
    else:
        remedy = f'Remap to the right one, as in -r {name}:={candidates[0]}.'
    shown = ', '.join(candidates[:_MOST_LISTED])
    return 'elsewhere', f'Nothing publishes it. These {types} topics exist: {shown}. {remedy}'


def find_mismatch(source: Input) -> str | None:
    """A sentence on a publisher of the topic that no subscription of ours can hear."""
    for endpoint in source.publishers.endpoints:
        offered, who = endpoint.qos_profile, f'Its publisher in {endpoint.node_name}'
        if endpoint.topic_type not in source.type_names:
            taken = listed(source.type_names, 'or')
            return f'{who} sends {endpoint.topic_type}, not {taken}. Use another topic.'
        if (
            not source.adapts
            and source.qos.reliability == ReliabilityPolicy.RELIABLE
            and offered.reliability == ReliabilityPolicy.BEST_EFFORT
        ):
            policy, cause = 'reliability', 'is best_effort and our subscription is reliable'
        elif (
            source.qos.durability == DurabilityPolicy.TRANSIENT_LOCAL
            and offered.durability == DurabilityPolicy.VOLATILE
        ):
            policy, cause = 'durability', 'is volatile and our subscription is transient_local'
        else:
            continue
        parameter = f'qos_overrides.{source.publishers.name}.subscription.{policy}'
        return f'QoS mismatch: {who[0].lower()}{who[1:]} {cause}. Remove the parameter {parameter}.'
    return None

"""The topics of the aids that a setting names, and those that a player passes on without being asked."""

from imu_attitude.aids import SPEED, Aid
from imu_attitude.message_types import TYPE_NAMES
from imu_attitude.recordings.bags.bag import Bag
from imu_attitude.recordings.bags.channels import TypedChannel
from imu_attitude.recordings.recording import Notes, RecordingError
from imu_attitude.recordings.topics import find_topic, listing, named_topic, words
from imu_attitude.settings import Settings

# Commands and goals are twists and poses too, and played they would move a robot. So it takes a name to tell.
_SOURCE_WORDS = {'gnss', 'gps', 'rtk', 'ublox', 'fix', 'heading', 'navheading', 'slam', 'mocap', 'vicon'}
_COMMAND_WORDS = {'cmd', 'command', 'desired', 'goal', 'setpoint', 'target', 'waypoint'}


def named_channel(bag: Bag, aid: Aid, settings: Settings, notes: Notes) -> TypedChannel | None:
    """That of the topic which the aid's setting names, if it names one."""
    found, wanted = bag.by_topic(*aid.kinds), aid.topic(settings)
    if not wanted:
        if found and aid is SPEED and settings.platform == 'ground' and not aid.unmet_needs(settings):
            message = f'not using the {aid.name} on {listing(found)}; --set {aid.topic_setting}=TOPIC does'
            notes.add(f'{aid.code}_unused', 'note', message)
        return None
    topic = find_topic(wanted, found) or find_topic(wanted, {channel.topic for channel in bag.counts})
    types = {channel.type for channel in bag.counts if channel.topic == topic}
    if types and topic not in found:
        taken = listing(TYPE_NAMES[kind] for kind in aid.kinds)
        raise RecordingError(
            f'{aid.topic_setting} {wanted}: its type is {listing(sorted(types))}. Name a topic of {taken}'
        )
    typed = found[named_topic(bag.path, aid.topic_setting, wanted, aid.sensor, found)]
    if others := sorted(types - {typed.channel.type}):
        message = f'{topic} has several types: using its {typed.channel.type}, and not its {listing(others)}'
        notes.add('type_chosen', 'warning', message)
    return typed


def likely_channels(bag: Bag, aid: Aid) -> list[TypedChannel]:
    """Those that a node might be told to take the aid from."""
    return [typed for typed in bag.by_topic(*aid.kinds).values() if _is_measurement(typed)]


def _is_measurement(typed: TypedChannel) -> bool:
    name = set(words(typed.topic))
    return typed.kind in ('odometry', 'fix') or bool(name & _SOURCE_WORDS and not name & _COMMAND_WORDS)

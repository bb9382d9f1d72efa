"""A bag as the node's inputs: its IMU, its aids and its static transforms."""

from collections.abc import Iterator
from pathlib import Path

from imu_attitude.aids import AIDS, MAG, Aid
from imu_attitude.recordings.bags.bag import Bag
from imu_attitude.recordings.bags.channels import TRANSFORMS, TypedChannel, as_field, as_imu
from imu_attitude.recordings.bags.decoding import decode_transforms
from imu_attitude.recordings.bags.layout import LayoutError
from imu_attitude.recordings.bags.storage import Channel
from imu_attitude.recordings.messages import Segment, Series, StaticTransform
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.topics import choose_field, choose_imu, find_topic, listing, named_topic
from imu_attitude.settings import Settings


class BagRecording(Recording):
    """Values are passed on as recorded: their units are the pipeline's business, as in the node."""

    def __init__(self, path: Path, selection: Selection, settings: Settings, notes: Notes) -> None:
        super().__init__(path, settings, notes)
        if selection.columns or selection.time_unit:
            raise RecordingError(f'{path} is a bag, and --columns and --time-unit are for CSV files')
        self.bag = Bag(path, notes)
        try:
            self._choose(selection)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.bag.close()

    def segments(self, *, with_unused: bool = False) -> Iterator[Segment]:
        channels = [self._imu, *self._used.values(), *(self._unused if with_unused else ())]
        done = 0
        self.progress = 0.0
        for imu, *others in self.bag.series(channels):
            if imu is None:
                continue  # Thousands of other messages without one sample: too old to matter to the next.
            aids = {aid: series for aid, series in zip(self._used, others, strict=False) if series}
            self._check_frames(imu, aids.get(MAG))
            done += len(imu.stamps)
            self.progress = min(done / (self.count or 1), 1.0)
            yield Segment(imu, aids, tuple(filter(None, others[len(self._used) :])))
        self.progress = 1.0

    def _choose(self, selection: Selection) -> None:
        self.files = self.bag.files
        imus = self.bag.by_topic('imu')
        if not imus or (selection.topic and find_topic(selection.topic, imus) is None):
            imus |= self._undefined_imus(selection.topic)
        if not imus:
            raise RecordingError(f'{self.path} has no IMU messages. Its topics: {self.bag.contents()}')
        self.topic = choose_imu(self.path, imus, selection.topic, self.notes)
        self._imu = imus[self.topic]
        self.count = self.bag.counts[self._imu.channel]
        first = self.bag.first(self._imu)
        if first is None:
            messages = f'the messages on {self.topic} in {self.path}'
            raise RecordingError(f'{messages} do not fit their type, {self._imu.type}')
        self.frame_id = first.frame_ids[0]
        self._used: dict[Aid, TypedChannel] = {}
        self._unused: list[TypedChannel] = []
        for aid in AIDS:
            found = self._fields(selection.mag_topic, list(imus)) if aid is MAG else self._named(aid)
            self.aid_topics[aid] = [typed.channel.topic for typed in found]
            if found and aid.topic(self.settings):
                (self._used[aid],) = found
            else:
                self._unused += found
        self.static_transforms = self._read_static_transforms()

    def _undefined_imus(self, wanted: str) -> dict[str, TypedChannel]:
        """Topics of a type without a definition, named like an IMU, whose messages have Imu's very size."""
        found = {}
        for channel in self.bag.counts:
            likely = find_topic(wanted, [channel.topic]) if wanted else 'imu' in channel.type.lower()
            typed = as_imu(channel) if likely else None
            if typed and self.bag.first(typed):
                found[channel.topic] = typed
                message = f'the bag does not define {channel.type}: reading it as sensor_msgs/Imu, which fits'
                self.notes.add('type_assumed', 'warning', message)
        return found

    def _fields(self, wanted: str, imus: list[str]) -> list[TypedChannel]:
        """The magnetometer that goes with the IMU, if there is one."""
        fields = self.bag.by_topic(MAG.kind)
        if wanted:
            fields |= {channel.topic: vector for channel in self.bag.counts if (vector := as_field(channel))}
        needed = MAG.is_on(self.settings)
        topic = choose_field(self.path, fields, wanted, self.topic, imus, needed, self.notes)
        return [] if topic is None else [fields[topic]]

    def _named(self, aid: Aid) -> list[TypedChannel]:
        """The topic that the aid's setting names; or, for a player to pass on, all that it could name."""
        found = self.bag.by_topic(aid.kind)
        if wanted := aid.topic(self.settings):
            return [found[named_topic(self.path, aid.topic_setting, wanted, aid.sensor, found)]]
        if found and aid.needs and not aid.unmet_needs(self.settings):
            message = f'not using the {aid.name} on {listing(found)}; --set {aid.topic_setting}=TOPIC does'
            self.notes.add(f'{aid.kind}_unused', 'note', message)
        return list(found.values())

    def _read_static_transforms(self) -> list[StaticTransform]:
        """All of them, wherever they stand in the bag: being latched, they reach a node at its start."""
        channels = [channel for channel in self.bag.counts if _is_tf_static_for(self.topic, channel)]
        by_child = {}
        for run in self.bag.messages(channels):
            for _, slot, data in run:
                try:
                    by_child.update({found.child: found for found in decode_transforms(data, channels[slot])})
                except LayoutError:
                    message = f'a message on {channels[slot].topic} is damaged: its transforms are left out'
                    self.notes.add('message_damaged', 'warning', message)
        return list(by_child.values())

    def _check_frames(self, imu: Series, field: Series | None) -> None:
        if imu.frame_ids.count(self.frame_id) != len(imu.frame_ids):
            self.notes.add(
                'frame_changed',
                'warning',
                f'the frame_id on {self.topic} is not always {self.frame_id!r}. If several IMUs share the '
                'topic, the result is wrong: give each its own',
            )
        if field and field.frame_ids[0] not in ('', self.frame_id) and MAG.is_on(self.settings):
            self.notes.add(
                'field_frame',
                'note',
                f'{field.topic} has another frame_id than {self.topic}. Their axes are taken to be the same; '
                'if not, mag_soft_iron can turn them',
            )


def _is_tf_static_for(topic: str, channel: Channel) -> bool:
    """Whether a channel is tf_static at the root or in a namespace of `topic`."""
    namespace, _, name = f'/{channel.topic.lstrip("/")}'.rpartition('/')
    is_static = name == 'tf_static' and channel.type in (TRANSFORMS, 'tf/msg/tfMessage')
    return is_static and f'/{topic.lstrip("/")}'.startswith(f'{namespace}/')

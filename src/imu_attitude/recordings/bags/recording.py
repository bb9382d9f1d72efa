"""A bag as the node's inputs: its IMU, its aids and its static transforms."""

from collections.abc import Iterator
from pathlib import Path

from imu_attitude.aids import AIDS, MAG, Aid
from imu_attitude.recordings import topics
from imu_attitude.recordings.bags.bag import Bag
from imu_attitude.recordings.bags.decoding import decode_transforms
from imu_attitude.recordings.bags.definitions import TRANSFORMS, Reading, as_field, as_imu
from imu_attitude.recordings.bags.layout import LayoutError
from imu_attitude.recordings.messages import Segment, Series, StaticTransform
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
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
        readings = [self._imu, *self._used.values(), *(self._unused if with_unused else ())]
        done = 0
        self.progress = 0.0
        for imu, *others in self.bag.series(readings):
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
        imus = self.bag.readings('imu')
        if not imus or (selection.topic and topics.find_topic(selection.topic, imus) is None):
            imus |= self._undefined_imus(selection.topic)
        if not imus:
            raise RecordingError(f'{self.path} has no IMU messages. Its topics: {self.bag.contents()}')
        self.topic = topics.choose_imu(self.path, imus, selection.topic, self.notes)
        self._imu = imus[self.topic]
        self.count = self.bag.counts[self._imu.channel]
        first = self.bag.first(self._imu)
        if first is None:
            raise RecordingError(
                f'the messages on {self.topic} in {self.path} do not fit their type, {self._imu.type}'
            )
        self.frame_id = first.frame_ids[0]
        self._used: dict[Aid, Reading] = {}
        self._unused: list[Reading] = []
        for aid in AIDS:
            found = (
                self._choose_field(selection.mag_topic, list(imus)) if aid is MAG else self._choose_named(aid)
            )
            self.aid_topics[aid] = [reading.channel.topic for reading in found]
            if found and aid.topic(self.settings):
                (self._used[aid],) = found
            else:
                self._unused += found
        self.static_transforms = self._read_static_transforms()

    def _undefined_imus(self, wanted: str) -> dict[str, Reading]:
        """Topics of a type without a definition, named like an IMU, whose messages have Imu's very size."""
        found = {}
        for channel in self.bag.counts:
            likely = topics.find_topic(wanted, [channel.topic]) if wanted else 'imu' in channel.type.lower()
            reading = as_imu(channel) if likely else None
            if reading and self.bag.first(reading):
                found[channel.topic] = reading
                message = f'the bag does not define {channel.type}: reading it as sensor_msgs/Imu, which fits'
                self.notes.add('type_assumed', 'warning', message)
        return found

    def _choose_field(self, wanted: str, imus: list[str]) -> list[Reading]:
        fields = self.bag.readings('field')
        if wanted:
            fields |= {channel.topic: vector for channel in self.bag.counts if (vector := as_field(channel))}
        topic = topics.choose_field(
            self.path, fields, wanted, self.topic, imus, self.settings.use_mag, self.notes
        )
        return [] if topic is None else [fields[topic]]

    def _choose_named(self, aid: Aid) -> list[Reading]:
        """The topic that the aid's setting names; or, for a player to pass on, all that it could name."""
        found = self.bag.readings(aid.kind)
        if wanted := aid.topic(self.settings):
            return [found[topics.named_topic(self.path, aid.topic_setting, wanted, aid.sensor, found)]]
        if found and aid.needs and not aid.unmet_needs(self.settings):
            message = (
                f'not using the {aid.name} on {topics.listing(found)}; --set {aid.topic_setting}=TOPIC does'
            )
            self.notes.add(f'{aid.kind}_unused', 'note', message)
        return list(found.values())

    def _read_static_transforms(self) -> list[StaticTransform]:
        """All of them, wherever they stand in the bag: being latched, they reach a node at its start."""
        channels = [
            channel
            for channel in self.bag.counts
            if channel.type in (TRANSFORMS, 'tf/msg/tfMessage')
            and channel.topic.rpartition('/')[2] == 'tf_static'
            and f'/{self.topic.lstrip("/")}'.startswith(
                f'/{channel.topic.lstrip("/")}'.removesuffix('tf_static')
            )
        ]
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
        if field and field.frame_ids[0] not in ('', self.frame_id) and self.settings.use_mag:
            self.notes.add(
                'field_frame',
                'note',
                f'{field.topic} has another frame_id than {self.topic}. Their axes are taken to be the same; '
                'if not, mag_soft_iron can turn them',
            )

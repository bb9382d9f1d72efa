"""A bag as the node's inputs: its IMU, its aids and its static transforms."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from imu_attitude.aids import ACCEL, AIDS, HEADING, MAG, VELOCITY
from imu_attitude.recordings.bags.bag import Bag
from imu_attitude.recordings.bags.channels import TRANSFORMS, TypedChannel, as_field, as_imu
from imu_attitude.recordings.bags.decoding import decode_transforms
from imu_attitude.recordings.bags.layout import LayoutError
from imu_attitude.recordings.bags.named_aids import likely_channels, named_channel
from imu_attitude.recordings.bags.storage import Channel
from imu_attitude.recordings.halves import FORCE, RATE, has_readings
from imu_attitude.recordings.messages import Segment, Series, StaticTransform
from imu_attitude.recordings.recording import Notes, Recording, RecordingError, Selection
from imu_attitude.recordings.sensor_names import sensor_in
from imu_attitude.recordings.topics import (
    Content,
    choose_field,
    choose_imu,
    content_of,
    find_topic,
)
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

    def _segments(self, with_unused: bool) -> Iterator[Segment]:
        for segment in super()._segments(with_unused):
            self._check_frames(segment.imu, segment.aids.get(MAG))
            yield segment

    def _stretches(self, with_unused: bool) -> Iterator[Segment]:
        channels = [self._imu, *self._used.values(), *(self._unused if with_unused else ())]
        done = 0
        self.progress = 0.0
        for found, *others in self.bag.series(channels):
            imu = found or Series.empty('imu', self.topic)
            aids = {aid: series for aid, series in zip(self._used, others, strict=False) if series}
            done += len(imu.stamps)
            self.progress = min(done / (self.count or 1), 1.0)
            yield Segment(imu, aids, tuple(filter(None, others[len(self._used) :])))
        self.progress = 1.0

    def _choose(self, selection: Selection) -> None:
        self.files = self.bag.files
        imus = self._imus(selection.topic)
        firsts = {topic: self.bag.first(typed) for topic, typed in imus.items()}
        contents: dict[str, Content] = {
            topic: self._content(imus[topic], first) if first and len(imus) > 1 else 'both'
            for topic, first in firsts.items()
        }
        chosen = choose_imu(self.path, contents, selection.topic, self.settings, self.notes)
        self.topic, self.accel_topic = chosen
        self._imu, first = imus[self.topic], firsts[self.topic]
        self.count = self.bag.counts[self._imu.channel]
        if first is None:
            messages = f'the messages on {self.topic} in {self.path}'
            raise RecordingError(f'{messages} do not fit their type, {self._imu.type}')
        self._used = {ACCEL: imus[self.accel_topic]} if self.accel_topic else {}
        self._choose_aids(selection.mag_topic, [topic for topic in imus if topic != self.accel_topic])
        if not first.is_reported(RATE)[0]:  # It may be an acceleration alone, in a frame of its own.
            first = next((segment.imu for segment in super()._segments(with_unused=False)), first)
        self.frame_id = first.frame_ids[0]
        self.static_transforms = self._read_static_transforms()

    def _choose_aids(self, mag_topic: str, imus: list[str]) -> None:
        own = [self._imu, *self._used.values()]
        for aid in AIDS:
            typed = (
                self._field(mag_topic, imus)
                if aid is MAG
                else named_channel(self.bag, aid, self.settings, self.notes)
            )
            if typed in own:
                raise RecordingError(
                    f"{aid.topic_setting} {aid.topic(self.settings)} is the IMU's own topic, which the node "
                    'does not take twice. Name another source'
                )
            if typed:
                self._used[aid] = typed
                self._use(aid, typed.kind, typed.topic)
        unnamed = (aid for aid in AIDS if not aid.topic(self.settings))
        likely = {typed.topic: typed for aid in unnamed for typed in likely_channels(self.bag, aid)}
        self._unused = [typed for typed in likely.values() if typed not in (*own, *self._used.values())]
        self.played += [(typed.kind, typed.topic) for typed in self._unused]
        if VELOCITY in self._used and (first := self.bag.first(self._used[VELOCITY])):
            self.first_velocity = next(first.messages())

    def _imus(self, wanted: str) -> dict[str, TypedChannel]:
        """Those within other messages count only if they are named, or if there are no others."""
        found = self.bag.by_topic('imu')
        heading = find_topic(HEADING.topic(self.settings), found)
        if heading and len(found) > 1 and heading != find_topic(wanted, found):
            del found[heading]
        named = [find_topic(name, found) for name in (wanted, self.settings.accel_topic) if name]
        imus = {topic: typed for topic, typed in found.items() if not typed.inside or topic in named}
        if not imus or None in named:
            imus = found
        if not imus or (wanted and find_topic(wanted, imus) is None):
            imus |= self._undefined_imus(wanted)
        if not imus:
            raise RecordingError(f'{self.path} has no IMU messages. Its topics: {self.bag.contents()}')
        return imus

    def _content(self, typed: TypedChannel, first: Series) -> Content:
        """Read on until both sensors have shown, or a stretch bears out what the topic's name says."""
        has_gyro = has_accel = False
        for series in itertools.chain([first], (found for (found,) in self.bag.series([typed]))):
            if series:
                has_gyro = has_gyro or has_readings(series, RATE)
                has_accel = has_accel or has_readings(series, FORCE)
            content = content_of(has_gyro, has_accel)
            if content == 'both' or (series is not first and content == sensor_in(typed.topic)):
                break
        return content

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

    def _field(self, wanted: str, imus: list[str]) -> TypedChannel | None:
        """The magnetometer that goes with the IMU, if there is one."""
        fields = self.bag.by_topic(MAG.kind)
        if not wanted:
            own = {topic: typed for topic, typed in fields.items() if typed.channel == self._imu.channel}
            apart = {topic: typed for topic, typed in fields.items() if not typed.inside}
            fields = (own or apart) if self._imu.inside else (apart or own)
        else:
            fields |= {channel.topic: vector for channel in self.bag.counts if (vector := as_field(channel))}
        needed = MAG.is_on(self.settings)
        topic = choose_field(self.path, fields, wanted, self.topic, imus, needed, self.notes)
        return None if topic is None else fields[topic]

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

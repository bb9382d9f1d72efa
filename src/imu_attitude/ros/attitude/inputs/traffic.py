"""Says when the input stops, is malformed or is more than the node can handle."""

import math
from collections.abc import Iterator

from imu_attitude.health.aids import SILENCE, AidState
from imu_attitude.health.finding import Finding
from imu_attitude.ros.attitude.inputs import halves, wiring
from imu_attitude.ros.attitude.inputs.aid_topic import AidTopic
from imu_attitude.ros.attitude.inputs.playback import Playback
from imu_attitude.ros.attitude.inputs.subscriptions import ImuInput
from imu_attitude.ros.attitude.inputs.tally import LATE

_DISCOVERY = 4.0  # s after the start in which silence is no fault: DDS may take three to find a publisher.
_STOP = 1.0  # s without a sample, and at least this many sample periods, that count as a stop.
_SILENT_PERIODS = 3.0


class Traffic:
    """All times are steady, in seconds."""

    def __init__(self, imu: ImuInput, topics: wiring.OtherTopics, playback: Playback, now: float) -> None:
        self._imu = imu
        self._topics = topics
        self._playback = playback
        self._started = self._last_sample = self._rate_time = now
        self._last_acceleration = -math.inf
        self._seen = self._accelerations_seen = self._rate_count = 0
        self._came = False
        self._tally = imu.tally
        self.silence: Finding | None = None  # Why no sample comes, as of the last call of `findings`.

    def update(self, now: float) -> bool:
        """Whether samples came before this call and the last. Call it often: it times the last sample."""
        came_before, self._came = self._came, self._tally.received != self._seen
        if self._came:
            self._seen, self._last_sample = self._tally.received, now
        if self._tally.accelerations != self._accelerations_seen:
            self._accelerations_seen, self._last_acceleration = self._tally.accelerations, now
        self._playback.update(self._came)
        return came_before and self._came

    def is_flowing(self, now: float) -> bool:
        return self._seen > 0 and now - self._last_sample < _STOP

    def values(self, now: float) -> dict[str, object]:
        """The rate is that since the last call."""
        rate = (self._tally.received - self._rate_count) / (now - self._rate_time)
        self._rate_count, self._rate_time = self._tally.received, now
        return {
            'rate (Hz)': f'{rate:.1f}',
            'dropped messages': self._tally.dropped + self._tally.lost,
            'malformed messages': self._tally.malformed,
        }

    def findings(self, now: float, rate: float) -> Iterator[Finding]:
        """`rate` is the IMU's, in Hz; 0 if it is not known."""
        tally, topic = self._tally, self._imu.publishers.name
        self.silence = self._explain_silence(now, rate)
        if self.silence:
            yield self.silence
        if tally.dropped:
            message = (
                f'Overload: {tally.dropped} IMU messages dropped so far, having waited {LATE / 1e9:g} s. '
                'Lower the IMU rate, set tf_rate, turn the debug topics off, or free some CPU.'
            )
            yield Finding('overload', 'warning', message, tally.dropped)
        if tally.lost:
            message = (
                f'{tally.lost} IMU messages on {topic} were lost or dropped before this node read them: '
                'an overload, or a lossy link. Publish reliably with a deep queue, or lower the IMU rate.'
            )
            yield Finding('lost', 'warning', message, tally.lost)
        if tally.malformed:
            message = (
                f'{tally.malformed} malformed messages skipped so far, the last {tally.last_malformed}. '
                'Check that its publisher was built with the standard message definition.'
            )
            yield Finding('malformed', 'warning', message, tally.malformed)
        if tally.frame_changes:
            message = (
                f'The frame_id on {topic} has changed {tally.frame_changes} times. If two IMUs share the '
                'topic, give each its own topic and its own node.'
            )
            yield Finding('frame_changes', 'warning', message, tally.frame_changes)

    def unheard(self, source: AidTopic, state: AidState, now: float) -> Iterator[Finding]:
        """Why an aid has sent nothing. Unless it is expected, a topic with no publisher is fine."""
        if not source.is_expected:
            is_missed = state == 'absent' and bool(wiring.find_mismatch(source))
        elif source.aid.places or source.last_read == -math.inf:
            is_missed = now - source.last_read > SILENCE
        else:  # A receiver or SLAM may well pause, and the health report judges that.
            is_missed = now - source.last_read > SILENCE and bool(wiring.find_mismatch(source))
        if is_missed and now - self._started >= _DISCOVERY:
            reason, advice = wiring.explain_silence(source, self._topics, source.aid)
            message = f'The filter runs without {source.publishers.name}, which is silent. {advice}'
            yield Finding(f'no_{source.aid.code}_{reason}', 'warning', message)

    def _explain_silence(self, now: float, rate: float) -> Finding | None:
        waited, topic, has_flowed = now - self._last_sample, self._imu.publishers.name, self._seen > 0
        gap = _SILENT_PERIODS / rate if rate else 0.0
        patience = max(_STOP, gap) if rate else _DISCOVERY
        if waited <= patience:
            return None
        if now - self._last_acceleration < patience / 2:
            return halves.no_gyro(self._imu, self._topics)
        reason, advice = wiring.explain_silence(self._imu, self._topics)
        if expected := self._playback.explain_silence(reason, has_flowed, gap):
            return expected
        if has_flowed:
            message = f'The IMU input on {topic} has stopped: no message for {waited:.0f} s. {advice}'
        else:
            message = f'No IMU message has arrived on {topic} in {waited:.0f} s. {advice}'
        code = f'{"stopped" if has_flowed else "no_input"}_{reason}'
        return Finding(code, 'warning', message, count=math.ceil(waited))  # Counted, so said again.

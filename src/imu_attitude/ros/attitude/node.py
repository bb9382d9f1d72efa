"""The attitude node: messages in, through the pipeline, and out.

One thread runs two paces. Each IMU message goes straight through `_filter`. All else (services, the graph,
other nodes' transforms, diagnostics) is looked at on a steady tick, which runs whatever /clock does.
"""

import time
from collections.abc import Callable, Iterator

from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger

from imu_attitude import cdr
from imu_attitude.aids import STREAMS
from imu_attitude.health.aids import unused_findings
from imu_attitude.health.finding import Finding
from imu_attitude.health.monitor import Health, HealthMonitor
from imu_attitude.health.sources import source_findings
from imu_attitude.pipeline import COMPILED, UNCOMPILED_NOTICE
from imu_attitude.pipeline.batch import RESTARTED
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.readings.velocity import VelocityConverter
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.ros.attitude.inputs import halves, wiring
from imu_attitude.ros.attitude.inputs.aid_topic import AidTopic
from imu_attitude.ros.attitude.inputs.playback import Playback
from imu_attitude.ros.attitude.inputs.subscriptions import LATE, TOO_LATE, ImuInput, Input, Publishers
from imu_attitude.ros.attitude.inputs.traffic import Traffic
from imu_attitude.ros.attitude.outputs import diagnostics
from imu_attitude.ros.attitude.outputs.debug import DebugOutputs
from imu_attitude.ros.attitude.outputs.markers import Markers
from imu_attitude.ros.attitude.outputs.status import StatusKeeper
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.tf.broadcaster import TfOutput
from imu_attitude.ros.attitude.tf.frames import Frames
from imu_attitude.ros.attitude.wait import Message, make_waiter
from imu_attitude.ros.lifecycle import Running
from imu_attitude.settings import Settings

_OUTPUT = 'imu/data'
_TICK = 0.05  # s. The longest that a service call, a new publisher or a signal waits to be noticed.
_BUSY_LOOK = 0.25  # s between looks at the graph while samples flow, when they are a share of the cost.
_REPORT = 1.0  # s between diagnostics.


class AttitudeNode:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._pipeline = pipeline = Pipeline(node.settings)
        self._monitor = HealthMonitor(pipeline)
        self._waiter = waiter = make_waiter(node)
        self._frames = frames = Frames(node, waiter, pipeline)
        self._relay = ImuRelay(pipeline)
        self._publish = waiter.sender(node.create_output(Imu, _OUTPUT))
        self._output_publishers = Publishers(node, _OUTPUT)
        self._tf = TfOutput(node, waiter, frames)
        self._markers = Markers(node, pipeline)
        self._debug = None
        if node.settings.publish_debug_topics:
            self._debug = DebugOutputs(node, pipeline, lambda: frames.position)
        self._diagnostics = diagnostics.Diagnostics(node)
        self._status = StatusKeeper()
        node.create_service(Trigger, '~/reset', self._reset)
        node.create_service(Trigger, '~/zero_heading', self._zero_heading)

        self._imu = ImuInput(node, waiter, 'imu/data_raw')
        self._aids = [
            AidTopic(node, waiter, aid, self._imu.clock, self._skip)
            for aid in STREAMS
            if aid.topic(node.settings)
        ]
        self._topics = wiring.OtherTopics(node, [self._imu, *self._aids])
        self._frame_id: str | None = None
        self._last_stamp = 0
        self._polled: list[tuple[AidTopic, Callable[[], Message | None]]] = []  # At each sample, and how.

        self._ticked = self._looked = time.monotonic()
        self._report_due = self._ticked + _REPORT
        self._traffic = Traffic(self._imu, self._topics, Playback(node, self._imu.publishers), self._ticked)
        self._counts = self._traffic.counts
        node.on_settings = self._configure
        node.warn_of_unknown_parameters()
        self._start()

    def run(self, running: Running) -> None:
        imu, wait = self._imu, self._waiter.wait
        while running():
            due = self._ticked + _TICK
            while (now := time.monotonic()) < due:
                wait(imu.queues, due - now)
                clock = time.time_ns()
                if (message := imu.next(clock)) is not None:
                    self._filter(message[0], message[1]['source_timestamp'], clock)
            self._tick(now)
        self._diagnostics.log(self._monitor.report().findings, time.monotonic())  # Of the last second.

    def _start(self) -> None:
        """Subscribe last, so that a publisher which waits for us finds the node whole."""
        logger, settings = self._node.get_logger(), self._node.settings
        wiring.refuse_shared_names(self._node, self._imu, self._aids)
        self._listen_to_aids()
        self._imu.listen(self._imu.publishers.name != self._output_publishers.name)
        if not COMPILED:
            logger.warning(UNCOMPILED_NOTICE)
        logger.info(
            f'Filtering {self._imu.publishers.name} to {self._output_publishers.name} ({settings.filter})'
        )

    def _filter(self, data: bytes, sent: int, taken: int) -> None:
        relay, lag = self._relay, self._imu.lag
        try:
            is_sample = relay.read(data)
        except cdr.MalformedError as error:
            self._skip(self._imu, error)
            return
        if not is_sample:
            self._counts.accelerations += 1
            return
        self._counts.received += 1
        if lag > LATE:
            self._counts.dropped += 1
            if lag > TOO_LATE:
                return
        if relay.frame_id != self._frame_id:
            self._set_frame(relay.frame_id)
        for source, take in self._polled:  # Inline: as a rule nothing has come, and a Python call is dear.
            if (message := take()) is not None:
                source.collect(message)
            if source.readings.waiting:
                self._feed_readings(source, sent)
        # Of the times that a middleware gives, only that of sending always keeps its pace through a stall.
        arrival = (self._node.sim_time and self._sim_arrival(relay.stamp)) or sent or taken
        relay.step(arrival)
        if lag > LATE:
            return
        self._publish(relay.write())
        output = self._pipeline.output
        self._tf.send(relay.sec, relay.nanosec, arrival, output.orientation, output.flags & RESTARTED != 0)
        if self._debug:
            self._debug.send(relay.sec, relay.nanosec)
        if self._markers.watched:
            self._markers.send(time.monotonic())

    def _feed_readings(self, source: AidTopic, sent: int) -> None:
        aid, converter, pipeline = source.aid, source.converter, self._pipeline
        for _, message, _, _ in source.readings.before(self._relay.stamp, sent, self._imu.caught_up):
            reading = converter.convert(message, self._frames.vehicle, pipeline.settings)
            if isinstance(converter, VelocityConverter) and converter.placement.position != pipeline.antenna:
                pipeline.place_antenna(converter.placement.position)
            if reading:
                self._relay.add(aid, *reading, message.values.get('linear_acceleration_covariance', ()))

    def _skip(self, source: Input, error: cdr.MalformedError) -> None:
        self._counts.malformed += 1
        self._counts.last_malformed = f'on {source.publishers.name}: {error}'

    def _sim_arrival(self, stamp: int) -> int:
        """Simulated time in ns; 0 without /clock. It is read afresh only when the stamp is of no use."""
        if stamp in (0, self._last_stamp):
            self._waiter.update_clock()
        self._last_stamp = stamp
        return int(self._node.get_clock().now().nanoseconds)

    def _set_frame(self, frame_id: str) -> None:
        if self._frame_id is not None:
            self._counts.frame_changes += 1
        self._frame_id = frame_id
        self._tf.forget_held()
        self._frames.set_frame(frame_id)
        if self._debug:
            self._debug.set_frame(frame_id)

    def _tick(self, now: float) -> None:
        self._ticked = now
        if self._node.sim_time:
            self._waiter.update_clock()
        steady = self._traffic.update(now)
        thorough = now >= self._report_due
        served = self._waiter.serve()
        tf_needs_a_look = self._tf.is_holding or self._frames.is_listening
        if served or thorough or not steady or tf_needs_a_look or now >= self._looked + _BUSY_LOOK:
            self._look_around(now, thorough)
        self._choose_polled(steady)
        # Beside a slow IMU, they would wait so long that their clock seems off.
        for source, take in self._polled:
            source.collect(take())
        self._tf.update(now)
        if thorough:
            self._report_due = max(self._report_due + _REPORT, now + _REPORT / 2)
            self._report(now)

    def _choose_polled(self, steady: bool) -> None:
        """Asking an empty queue has its cost, so a steady stream waits to see a magnetometer's publisher."""
        self._polled = [
            (each, each.quickest_take)
            for each in self._aids
            if each.readings.waiting
            or (each.queues and (not steady or each.is_expected or each.publishers.endpoints))
        ]

    def _look_around(self, now: float, thorough: bool) -> None:
        for source in (self._imu, *self._aids):
            source.review(thorough)
        for aid_topic in self._aids:
            aid_topic.follow_type(thorough, now)
        # After a stall, the time in which nothing was read says nothing about the other nodes.
        seconds = min(now - self._looked, 2 * _BUSY_LOOK) if self._traffic.is_flowing(now) else 0.0
        self._frames.update(seconds, thorough, bool(self._debug and self._debug.wants_position))
        self._markers.review()
        self._looked = now

    def _report(self, now: float) -> None:
        self._output_publishers.update(thorough=False)
        health = self._monitor.report()
        findings = [*self._findings(health, now), *health.findings]
        self._diagnostics.log(findings, now)
        if not (self._counts.received or findings):
            findings.append(Finding('starting', 'warning', 'Waiting for the first IMU message.'))
        edge = self._frames.edge
        values = self._traffic.values(now) | diagnostics.describe(health, self._node.settings)
        values['transform'] = f'{edge.parent} -> {edge.child}' if edge else 'none'
        status = self._status.update(findings, self._traffic.silence, now)
        self._diagnostics.publish(status, values, self._frame_id or '')
        self._markers.report(status, now)

    def _findings(self, health: Health, now: float) -> Iterator[Finding]:
        if not self._imu.queues:
            yield wiring.feedback(self._imu.publishers.name)
            return
        yield from self._traffic.findings(now, health.rate)
        yield from wiring.shared_output(self._output_publishers)
        for source in self._aids:
            yield from unused_findings(source.aid, self._node.settings, source.aid.topic_setting)
            yield from source_findings(source.converter, source.publishers.name)
        if self._frames.obstacle:
            yield self._frames.obstacle
        if self._traffic.is_flowing(now):
            yield from self._missing_half()
            for source in self._aids:
                yield from self._traffic.unheard(source, health.aids[source.aid], now)

    def _missing_half(self) -> Iterator[Finding]:
        if not (self._relay.heard_accel or self._pipeline.is_split):
            yield from halves.accel_elsewhere(self._imu, self._topics)
        if not (self._relay.heard_gyro or self._node.settings.stateless):
            yield from halves.gyro_elsewhere(self._imu, self._topics)

    def _configure(self, settings: Settings) -> None:
        self._pipeline.configure(settings)
        self._listen_to_aids()

    def _listen_to_aids(self) -> None:
        for source in self._aids:
            source.listen(source.aid.is_on(self._node.settings))
        self._choose_polled(steady=False)

    def _reset(self, _request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._pipeline.reset()
        response.success = True
        response.message = 'The filter starts afresh at the next sample.'
        return response

    def _zero_heading(self, _request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        response.success = self._counts.received > 0
        if response.success:
            self._pipeline.zero_heading()
            response.message = 'The present heading is now yaw 0.'
        else:
            response.message = f'There is no heading yet: nothing has arrived on {self._imu.publishers.name}.'
        return response

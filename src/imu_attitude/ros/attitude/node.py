"""The attitude node: messages in, through the pipeline, and out.

One thread runs two paces. Each IMU message goes straight through the `SampleLoop`. All else (services, the
graph, other nodes' transforms, diagnostics) is looked at on a steady tick, which runs whatever /clock does.
"""

import time
from collections.abc import Iterator

from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

from imu_attitude import cdr
from imu_attitude.aids import STREAMS
from imu_attitude.health.aids import unused_findings
from imu_attitude.health.finding import Finding
from imu_attitude.health.monitor import Health, HealthMonitor
from imu_attitude.health.sources import source_findings
from imu_attitude.pipeline import COMPILED, UNCOMPILED_NOTICE
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.readings.velocity import VelocityConverter
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.ros.attitude.inputs import halves, wiring
from imu_attitude.ros.attitude.inputs.aid_topic import AidTopic
from imu_attitude.ros.attitude.inputs.playback import Playback
from imu_attitude.ros.attitude.inputs.subscriptions import ImuInput, Input, Publishers
from imu_attitude.ros.attitude.inputs.traffic import Traffic
from imu_attitude.ros.attitude.outputs import diagnostics
from imu_attitude.ros.attitude.outputs.debug import DebugOutputs
from imu_attitude.ros.attitude.outputs.markers import Markers
from imu_attitude.ros.attitude.outputs.status import StatusKeeper
from imu_attitude.ros.attitude.parameters import SettingsNode
from imu_attitude.ros.attitude.sample_loop import SampleLoop
from imu_attitude.ros.attitude.tf import listener
from imu_attitude.ros.attitude.tf.broadcaster import TfOutput
from imu_attitude.ros.attitude.tf.frames import Frames
from imu_attitude.ros.attitude.wait import make_waiter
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
        publish = waiter.sender(node.create_output(Imu, _OUTPUT))
        self._output_publishers = Publishers(node, _OUTPUT)
        self._tf = TfOutput(waiter.sender(node.create_output(TFMessage, listener.TOPIC)), node.settings)
        frames.on_turn = self._tf.turn_held
        self._markers = Markers(node, pipeline)
        self._debug = None
        if node.settings.publish_debug_topics:
            self._debug = DebugOutputs(node, pipeline, lambda: frames.position)
        self._diagnostics = diagnostics.Diagnostics(node)
        self._status = StatusKeeper()
        node.create_service(Trigger, '~/reset', self._reset)
        node.create_service(Trigger, '~/zero_heading', self._zero_heading)

        self._imu = ImuInput(node, waiter, 'imu/data_raw')
        self._tally = self._imu.tally
        self._loop = SampleLoop(self._relay, self._tally, self._tf, publish, self)
        self._aids = [
            AidTopic(node, waiter, aid, self._tally.clock, self._skip)
            for aid in STREAMS
            if aid.topic(node.settings)
        ]
        self._topics = wiring.OtherTopics(node, [self._imu, *self._aids])
        self._last_stamp = 0

        self._ticked = self._looked = time.monotonic()
        self._report_due = self._ticked + _REPORT
        self._traffic = Traffic(self._imu, self._topics, Playback(node, self._imu.publishers), self._ticked)
        node.on_settings = self._configure
        node.warn_of_unknown_parameters()
        self._start()

    def run(self, running: Running) -> None:
        loop = self._loop
        while running():
            loop.has_sim_time = self._node.sim_time
            loop.has_side_outputs = bool(self._debug or self._markers.watched)
            self._tick(loop.run(self._waiter.wait, self._imu, self._ticked + _TICK))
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

    # The sample loop calls the next five.

    def send_side_outputs(self) -> None:
        if self._debug:
            self._debug.send(self._relay.sec, self._relay.nanosec)
        if self._markers.watched:
            self._markers.send(time.monotonic())

    def feed_readings(self, source: AidTopic, sent: int) -> None:
        aid, converter, pipeline = source.aid, source.converter, self._pipeline
        for _, message, _, _ in source.readings.before(self._relay.stamp, sent, self._tally.caught_up):
            reading = converter.convert(message, self._frames.vehicle, pipeline.settings)
            if isinstance(converter, VelocityConverter) and converter.placement.position != pipeline.antenna:
                pipeline.place_antenna(converter.placement.position)
            if reading:
                self._relay.add(aid, *reading, message.values.get('linear_acceleration_covariance', ()))

    def skip_sample(self, error: cdr.MalformedError) -> None:
        self._skip(self._imu, error)

    def sim_arrival(self, stamp: int) -> int:
        """Simulated time in ns; 0 without /clock. It is read afresh only when the stamp is of no use."""
        if stamp in (0, self._last_stamp):
            self._waiter.update_clock()
        self._last_stamp = stamp
        return int(self._node.get_clock().now().nanoseconds)

    def set_frame(self, frame_id: str) -> None:
        self._tf.forget_held()
        self._frames.set_frame(frame_id)
        self._tf.follow(self._frames.edge, self._frames.own_messages)
        if self._debug:
            self._debug.set_frame(frame_id)

    def _skip(self, source: Input, error: cdr.MalformedError) -> None:
        self._tally.malformed += 1
        self._tally.last_malformed = f'on {source.publishers.name}: {error}'

    def _tick(self, now: float) -> None:
        self._ticked = now
        if self._node.sim_time:
            self._waiter.update_clock()
        steady = self._traffic.update(now)
        thorough = now >= self._report_due
        served = self._waiter.serve()
        tf_needs_a_look = self._tf.is_holding() or self._frames.is_listening
        if served or thorough or not steady or tf_needs_a_look or now >= self._looked + _BUSY_LOOK:
            self._look_around(now, thorough)
        self._choose_polled(steady)
        # Beside a slow IMU, they would wait so long that their clock seems off.
        for source, take, _ in self._loop.polled:
            source.collect(take())
        self._tf.update(now)
        if thorough:
            self._report_due = max(self._report_due + _REPORT, now + _REPORT / 2)
            self._report(now)

    def _choose_polled(self, steady: bool) -> None:
        """Asking an empty queue has its cost, so a steady stream waits to see a magnetometer's publisher."""
        self._loop.polled = [
            (each, each.quickest_take, each.readings.waiting)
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
        self._tf.follow(self._frames.edge, self._frames.own_messages)
        self._markers.review()
        self._looked = now

    def _report(self, now: float) -> None:
        self._output_publishers.update(thorough=False)
        health = self._monitor.report()
        findings = [*self._findings(health, now), *health.findings]
        self._diagnostics.log(findings, now)
        if not (self._tally.received or findings):
            findings.append(Finding('starting', 'warning', 'Waiting for the first IMU message.'))
        edge = self._frames.edge
        values = self._traffic.values(now) | diagnostics.describe(health, self._node.settings)
        values['transform'] = f'{edge.parent} -> {edge.child}' if edge else 'none'
        status = self._status.update(findings, self._traffic.silence, now)
        self._diagnostics.publish(status, values, self._loop.frame_id or '')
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
        self._tf.configure(settings)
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
        response.success = self._tally.received > 0
        if response.success:
            self._pipeline.zero_heading()
            response.message = 'The present heading is now yaw 0.'
        else:
            response.message = f'There is no heading yet: nothing has arrived on {self._imu.publishers.name}.'
        return response

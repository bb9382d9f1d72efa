"""The attitude node: messages in, through the pipeline, and out.

One thread runs two paces. Each IMU message goes straight through `_filter`. All else (services, the graph,
other nodes' transforms, diagnostics) is looked at on a steady tick, which runs whatever /clock does.
"""

import math
import time
from collections.abc import Iterator

from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, MagneticField
from std_srvs.srv import Trigger

from imu_attitude.pipeline import COMPILED, UNCOMPILED_NOTICE
from imu_attitude.pipeline.health import Finding, Health
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.pipeline.settings import Settings
from imu_attitude.ros import cdr, diagnostics, wiring
from imu_attitude.ros.debug_outputs import DebugOutputs
from imu_attitude.ros.imu_relay import ImuRelay
from imu_attitude.ros.inputs import LATE, TOO_LATE, ImuInput, Input, Publishers, ReadingInput
from imu_attitude.ros.lifecycle import Running
from imu_attitude.ros.markers import Markers
from imu_attitude.ros.parameters import SettingsNode
from imu_attitude.ros.tf_frames import Frames
from imu_attitude.ros.tf_output import TfOutput
from imu_attitude.ros.traffic import Traffic
from imu_attitude.ros.wait import make_waiter

_OUTPUT = 'imu/data'
_TICK = 0.05  # s. The longest that a service call, a new publisher or a signal waits to be noticed.
_BUSY_LOOK = 0.25  # s between looks at the graph while samples flow, when they are a share of the cost.
_REPORT = 1.0  # s between diagnostics.


class AttitudeNode:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._pipeline = pipeline = Pipeline(node.settings)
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
        node.create_service(Trigger, '~/reset', self._reset)
        node.create_service(Trigger, '~/zero_heading', self._zero_heading)

        self._imu = ImuInput(node, waiter, Imu, 'imu/data_raw')
        self._field = ReadingInput(node, waiter, MagneticField, 'imu/mag')
        self._speed = None
        if node.settings.odom_topic:
            self._speed = ReadingInput(node, waiter, Odometry, node.topic_setting('odom_topic'))
        self._field_reader = cdr.field_reader()
        self._speed_reader = cdr.speed_reader()
        self._frame_id: str | None = None
        self._last_stamp = 0
        self._expects_readings = True
        self._last_speed = -math.inf  # When one was last read, by `_ticked`.

        self._ticked = self._looked = time.monotonic()
        self._report_due = self._ticked + _REPORT
        self._traffic = Traffic(node, self._imu, self._output_publishers.name, self._ticked)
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
                    self._filter(message[0], message[1]['received_timestamp'] or clock)
            self._tick(now)
        self._diagnostics.log(self._pipeline.health().findings, time.monotonic())  # Of the last second.

    def _start(self) -> None:
        """Subscribe last, so that a publisher which waits for us finds the node whole."""
        logger, settings = self._node.get_logger(), self._node.settings
        readings = {'imu/mag': self._field.publishers.name}
        if self._speed:
            readings['odom_topic'] = self._speed.publishers.name
        wiring.refuse_shared_names(readings | {'imu/data_raw': self._imu.publishers.name})
        wiring.refuse_shared_names(readings | {_OUTPUT: self._output_publishers.name})
        self._field.listen(settings.use_mag)
        if self._speed:
            self._speed.listen(True)
        self._imu.listen(self._imu.publishers.name != self._output_publishers.name)
        if not COMPILED:
            logger.warning(UNCOMPILED_NOTICE)
        logger.info(
            f'Filtering {self._imu.publishers.name} to {self._output_publishers.name} ({settings.filter})'
        )

    def _filter(self, data: bytes, received: int) -> None:
        relay, lag = self._relay, self._imu.lag
        try:
            relay.read(data)
        except cdr.MalformedError as error:
            self._skip(self._imu, error)
            return
        self._counts.received += 1
        if lag > LATE:
            self._counts.dropped += 1
            if lag > TOO_LATE:
                return
        if relay.frame_id != self._frame_id:
            self._set_frame(relay.frame_id)
        if self._expects_readings:
            self._feed_readings(received)
        arrival = (self._node.sim_time and self._sim_arrival(relay.stamp)) or received
        relay.step(arrival)
        if lag > LATE:
            return
        self._publish(relay.write())
        output = self._pipeline.output
        self._tf.send(relay.sec, relay.nanosec, arrival, output.orientation, output.restarted)
        if self._debug:
            self._debug.send(relay.sec, relay.nanosec)
        if self._markers.watched:
            self._markers.send(time.monotonic())

    def _feed_readings(self, received: int) -> None:
        for data in self._field.take_before(received):
            if reading := self._read(self._field, self._field_reader, data):
                stamp, (x, y, z, flag) = reading
                if flag != cdr.NOT_REPORTED:
                    self._pipeline.add_field(stamp, x, y, z)
        if self._speed:
            for data in self._speed.take_before(received):
                if reading := self._read(self._speed, self._speed_reader, data):
                    stamp, (speed,) = reading
                    self._pipeline.add_speed(stamp, speed)
                    self._last_speed = self._ticked

    def _read(self, source: Input, reader: cdr.Reader, data: bytes) -> tuple[int, tuple[float, ...]] | None:
        try:
            sec, nanosec, numbers = reader.read(data)
        except cdr.MalformedError as error:
            self._skip(source, error)
            return None
        return sec * 1_000_000_000 + nanosec, numbers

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
        steady = self._traffic.update(now)
        thorough = now >= self._report_due
        if self._node.sim_time:
            self._waiter.update_clock()
        served = self._waiter.serve()
        tf_needs_a_look = self._tf.is_holding or self._frames.is_listening
        if served or thorough or not steady or tf_needs_a_look or now >= self._looked + _BUSY_LOOK:
            self._look_around(now, thorough)
        # Asking an empty queue costs a twentieth of a sample, so a steady stream waits to see a publisher.
        self._expects_readings = bool(not steady or self._speed or self._field.publishers.endpoints)
        self._tf.update(now)
        if thorough:
            self._report_due = max(self._report_due + _REPORT, now + _REPORT / 2)
            self._report(now)

    def _look_around(self, now: float, thorough: bool) -> None:
        for source in (self._imu, self._field, self._speed):
            if source:
                source.review(thorough)
        # After a stall, the time in which nothing was read says nothing about the other nodes.
        seconds = min(now - self._looked, 2 * _BUSY_LOOK) if self._traffic.is_flowing(now) else 0.0
        self._frames.update(seconds, thorough, bool(self._debug and self._debug.wants_position))
        self._markers.review()
        self._looked = now

    def _report(self, now: float) -> None:
        self._output_publishers.update(thorough=False)
        health = self._pipeline.health()
        findings = [*self._findings(health, now), *health.findings]
        self._diagnostics.log(findings, now)
        if not (self._counts.received or findings):
            findings.append(Finding('starting', 'warning', 'Waiting for the first IMU message.'))
        edge = self._frames.edge
        values = self._traffic.values(now) | diagnostics.describe(health)
        values['transform'] = f'{edge.parent} -> {edge.child}' if edge else 'none'
        self._diagnostics.publish(findings, values, self._traffic.silent, self._frame_id or '', now)

    def _findings(self, health: Health, now: float) -> Iterator[Finding]:
        if not self._imu.queues:
            yield wiring.feedback(self._imu.publishers.name)
            return
        yield from self._traffic.findings(now, health.rate)
        yield from wiring.shared_output(self._output_publishers)
        if self._speed and self._node.settings.platform != 'ground':
            message = 'odom_topic is set, but speed is used only on a ground vehicle. Set platform to ground.'
            yield Finding('odometry_unused', 'warning', message)
        if self._frames.obstacle:
            yield self._frames.obstacle
        if self._traffic.is_flowing(now):
            if health.magnetometer == 'absent':
                yield from self._traffic.unheard(self._field, 'no_field', expected=False, now=now)
            if self._speed and now - self._last_speed > 2 * _REPORT:
                yield from self._traffic.unheard(self._speed, 'no_odometry', expected=True, now=now)

    def _configure(self, settings: Settings) -> None:
        self._pipeline.configure(settings)
        self._field.listen(settings.use_mag)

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

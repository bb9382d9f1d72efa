"""All that the node does for each IMU message. Imports nothing from ROS.

Between two messages the process sleeps, and the CPU's caches go cold. Python is then far slower than it is in
a busy loop. So this module is compiled, and calls Python only for what a usual sample does not need.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any

from imu_attitude import cdr
from imu_attitude.pipeline import batch
from imu_attitude.ros.attitude.imu_relay import ImuRelay
from imu_attitude.ros.attitude.inputs.tally import Tally
from imu_attitude.ros.attitude.tf.broadcaster import TfOutput

RESTARTED = batch.RESTARTED


class SampleLoop:
    """The node sets the attributes below `owner` whenever they may have changed, and then calls `run`."""

    def __init__(
        self, relay: ImuRelay, tally: Tally, tf: TfOutput, publish: Callable[[bytes], None], owner: Any
    ) -> None:
        """`owner` has the `AttitudeNode`'s methods for the rare cases."""
        self.relay = relay
        self.tally = tally
        self.tf = tf
        self.publish = publish
        self.owner = owner
        self.frame_id: str | None = None
        self.polled: list[tuple[Any, Any, Any]] = []  # Of each aid: its topic, its `take`, and what waits.
        self.has_sim_time = False
        self.has_side_outputs = False

    def run(self, wait: Callable[[Sequence[Any], float], None], source: Any, due: float) -> float:
        """Filter the messages of an `ImuInput` until the steady clock reads `due`, and give its time then."""
        steady, system, queues, take = time.monotonic, time.time_ns, source.queues, source.quickest_take
        now = steady()
        while now < due:
            wait(queues, due - now)
            taken = system()
            message = take()
            if message is None:
                self.tally.note_empty(taken)
            else:
                data, info = message
                sent = info['source_timestamp']
                self.tally.note_message(taken, sent, info.get('publication_sequence_number') or 0)
                self.filter(data, sent, taken)
            now = steady()
        return now

    def filter(self, data: bytes, sent: int, taken: int) -> None:
        if not self.accept(data):
            return
        relay = self.relay
        for source, take, waiting in self.polled:
            message = take()
            if message is not None:
                source.collect(message)
            if waiting:
                self.owner.feed_readings(source, sent)
        # Of the times that a middleware gives, only that of sending always keeps its pace through a stall.
        arrival = self.owner.sim_arrival(relay.stamp) if self.has_sim_time else 0
        arrival = arrival or sent or taken
        relay.step(arrival)
        if self.tally.lag > self.tally.late:
            return
        self.publish(relay.write())
        output = relay.pipeline.output
        self.tf.send(relay.sec, relay.nanosec, arrival, output.orientation, output.flags & RESTARTED != 0)
        if self.has_side_outputs:
            self.owner.send_side_outputs()

    def accept(self, data: bytes) -> bool:
        """Read and count a message. False if it is not to be filtered."""
        tally = self.tally
        try:
            is_sample = self.relay.read(data)
        except cdr.MalformedError as error:
            self.owner.skip_sample(error)
            return False
        if not is_sample:
            tally.accelerations += 1
            return False
        tally.received += 1
        tally.dropped += tally.lag > tally.late
        if tally.lag > tally.too_late:
            return False
        if self.relay.frame_id != self.frame_id:
            tally.frame_changes += self.frame_id is not None
            self.frame_id = self.relay.frame_id
            self.owner.set_frame(self.frame_id)
        return True

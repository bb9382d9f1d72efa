"""Tells a replay or a simulation that has paused or ended from a driver that has failed."""

from imu_attitude.health.finding import Finding
from imu_attitude.ros.attitude.inputs.subscriptions import Publishers
from imu_attitude.ros.attitude.parameters import SettingsNode

_PLAYERS = {'imu_player', 'rosbag2_player'}  # The nodes of `imu-attitude play` and `ros2 bag play`.
_SIMULATOR = 'imu_simulator'
_RUN_ON = 0.25  # s that a clock may go on after the last sample, beside the wait for the next.


class Playback:
    def __init__(self, node: SettingsNode, imu: Publishers) -> None:
        self._node = node
        self._imu = imu
        self._clock = self._clock_at_sample = 0.0  # Simulated seconds; 0 until /clock is heard.

    def update(self, sample_came: bool) -> None:
        if self._node.sim_time:
            self._clock = self._node.get_clock().now().nanoseconds / 1e9
            if sample_came or not 0 < self._clock_at_sample <= self._clock:
                self._clock_at_sample = self._clock

    def explain_silence(self, reason: str, has_flowed: bool, gap: float) -> Finding | None:
        """`reason` is the graph's, from `wiring`. `gap` is the seconds that may lie between two samples."""
        topic, senders = self._imu.name, self._imu.last_nodes
        is_replay = bool(senders) and senders <= _PLAYERS
        clock_stands = self._node.sim_time and self._clock - self._clock_at_sample <= gap + _RUN_ON
        has_clock = self._node.count_publishers('/clock') > 0
        # Where a clock runs on without samples, it is the IMU that has stopped, be it a recorded one.
        if reason == 'idle' and (clock_stands and has_clock if self._node.sim_time else is_replay):
            cause = 'replay is paused, or its recording has a gap' if is_replay else 'simulation is paused'
            return Finding('source_paused', 'note', f'The {cause}. Output goes on when {topic} does.')
        has_left = has_flowed and not self._imu.endpoints
        clock_left = clock_stands and self._clock > 0 and not has_clock
        if has_left and (is_replay or senders == {_SIMULATOR} or clock_left):
            source = 'replay' if is_replay else 'simulation'
            return Finding('source_ended', 'note', f'The {source} has ended. Nothing publishes {topic} now.')
        return None

"""The messages that the node would have published, serialised."""

import collections
from collections.abc import Iterator, Sequence

import numpy as np

from imu_attitude import cdr, quaternion
from imu_attitude._types import Integers
from imu_attitude.aids import ACCEL
from imu_attitude.dead_reckoning import Track
from imu_attitude.frames.edge import Edge, Refusal, choose_edge
from imu_attitude.frames.gate import TfGate
from imu_attitude.frames.static_tree import frame_name
from imu_attitude.health.frames import refusal_finding
from imu_attitude.pipeline.batch import RESTARTED, Outputs
from imu_attitude.pipeline.covariances import AccelCovariance, measurement
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.recordings.bags.channels import IMU, ODOMETRY, TRANSFORMS
from imu_attitude.recordings.messages import Segment
from imu_attitude.recordings.recording import Recording, RecordingError
from imu_attitude.recordings.writers.estimates import Estimates

_IMU_TOPIC, _TF_TOPIC, _TRACK_TOPIC = '/imu/data', '/tf', '/imu/dead_reckoning'
TOPIC_TYPES = {_IMU_TOPIC: IMU, _TF_TOPIC: TRANSFORMS, _TRACK_TOPIC: ODOMETRY}
_ACCEL_COVARIANCE = 'linear_acceleration_covariance'


class Published:
    def __init__(self, recording: Recording, pipeline: Pipeline) -> None:
        self._recording, self._pipeline = recording, pipeline
        self._settings = pipeline.settings
        self._tree = recording.tree
        self._gate = TfGate()
        self._accel_covariance = AccelCovariance()
        self._last: tuple[int, int] | None = None  # The previous sample's arrival, and its time in the bag.
        self._set_frame(recording.frame_id)

    def messages(self, estimates: Estimates) -> Iterator[tuple[str, int, bytes]]:
        """Topic, time and data."""
        imu, outputs, track = estimates.segment.imu, estimates.outputs, estimates.track
        if np.abs(imu.stamps).max() >= 2**31 * 10**9:
            problem = 'the input has stamps past the year 2038, which ROS 2 cannot hold'
            raise RecordingError(f'{problem}: write CSV')
        xyzw = np.roll(outputs.orientation, -1, axis=1)
        orientations = np.hstack([xyzw, outputs.covariance.reshape(-1, 9)]).tolist()
        rates, forces = self._measurements(estimates)
        restarts = (outputs.flags & RESTARTED).astype(bool).tolist()
        odometry = _odometry(outputs, track) if track else None
        rotations = None
        headers = zip(imu.stamps.tolist(), self._times(imu.arrivals).tolist(), imu.frame_ids, strict=True)
        for row, (stamp, time, frame_id) in enumerate(headers):
            if frame_id != self._frame_id:
                self._set_frame(frame_id)
                rotations = None
            sec, nanosec = divmod(stamp, 10**9)
            numbers = (*orientations[row], *rates[row], *forces[row])
            yield _IMU_TOPIC, time, self._imu.write(sec, nanosec, numbers)
            if self._edge and self._gate.admits(stamp, time, restarts[row], self._settings.tf_rate):
                rotations = self._edge.rotation(outputs.orientation) if rotations is None else rotations
                yield _TF_TOPIC, time, self._transform.write(sec, nanosec, rotations[row].tolist())
            if odometry:
                yield _TRACK_TOPIC, time, self._odometry.write(sec, nanosec, odometry[row])

    def _measurements(self, estimates: Estimates) -> tuple[list[Sequence[float]], list[Sequence[float]]]:
        """The numbers of Imu's rate and of its acceleration, each with its covariance."""
        segment, outputs, pipeline = estimates.segment, estimates.outputs, self._pipeline
        gyro_covariances = segment.imu.values['angular_velocity_covariance'].tolist()
        rates = zip(outputs.angular_velocity.tolist(), gyro_covariances, strict=True)
        forces = zip(outputs.linear_acceleration.tolist(), self._accel_covariances(segment), strict=True)
        return (
            [measurement(vector, covariance, pipeline.gyroscope) for vector, covariance in rates],
            [measurement(vector, covariance, pipeline.accelerometer) for vector, covariance in forces],
        )

    def _accel_covariances(self, segment: Segment) -> list[Sequence[float]]:
        """Each sample's own, or that of the acceleration which came apart from it."""
        covariances: list[Sequence[float]] = segment.imu.values[_ACCEL_COVARIANCE].tolist()
        if not self._pipeline.is_split:
            return covariances
        arrived = collections.defaultdict(list)  # By the sample that they came before.
        if series := segment.aids.get(ACCEL):
            readings = zip(series.stamps.tolist(), series.values[_ACCEL_COVARIANCE].tolist(), strict=True)
            for row, reading in zip(segment.batch.aids[ACCEL].before.tolist(), readings, strict=True):
                arrived[row].append(reading)
        for row, stamp in enumerate([*segment.imu.stamps.tolist(), None]):
            for reading in arrived.get(row, ()):
                self._accel_covariance.add(*reading)
            if stamp is not None:  # The last turn is for those that came after every sample.
                covariances[row] = self._accel_covariance.at(stamp) or covariances[row]
        return covariances

    def _times(self, arrivals: Integers) -> Integers:
        """The input's times of arrival. A player sorts by these, so a CSV file's jumps back are closed up."""
        arrival, time = self._last or (int(arrivals[0]), max(int(arrivals[0]), 0))
        times: Integers = time + np.cumsum(np.maximum(np.diff(arrivals, prepend=arrival), 0))
        self._last = int(arrivals[-1]), int(times[-1])
        return times

    def _set_frame(self, frame_id: str) -> None:
        self._frame_id = frame_id
        self._imu = cdr.imu_writer(frame_id)
        self._odometry = cdr.odometry_writer(frame_name(self._settings.fixed_frame), frame_name(frame_id))
        self._edge: Edge | None = None
        if not self._settings.publish_tf:
            return
        edge = choose_edge(self._settings, frame_id, self._tree)
        if isinstance(edge, Refusal):
            finding = refusal_finding(edge)
            self._recording.notes.add(finding.code, finding.level, finding.message)
        else:
            self._edge, self._transform = edge, cdr.TransformWriter(edge.parent, edge.child)


def _odometry(outputs: Outputs, track: Track) -> list[list[float]]:
    """The numbers of nav_msgs/Odometry. The twist is in the body's frame; only attitude has a covariance."""
    covariance = np.zeros((len(outputs.dt), 6, 6))
    covariance[:, 3:, 3:] = outputs.covariance
    parts = [
        track.position,
        np.roll(outputs.orientation, -1, axis=1),
        covariance.reshape(-1, 36),
        quaternion.rotate_frame(outputs.orientation, track.velocity),
        np.nan_to_num(outputs.angular_velocity),
        np.zeros((len(outputs.dt), 36)),
    ]
    rows: list[list[float]] = np.hstack(parts).tolist()
    return rows

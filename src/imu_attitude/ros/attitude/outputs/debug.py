"""The debug topics of imu_tools."""

from collections.abc import Callable, Sequence

from geometry_msgs.msg import PoseStamped, Vector3Stamped
from std_msgs.msg import Bool

from imu_attitude import cdr, quaternion
from imu_attitude.pipeline.batch import AT_REST
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.parameters import OUTPUT_DEPTH, SettingsNode


class DebugOutputs:
    """Each topic is worked out only while it has a subscriber."""

    def __init__(
        self, node: SettingsNode, pipeline: Pipeline, position: Callable[[], Sequence[float]]
    ) -> None:
        self._pipeline = pipeline
        self._position = position
        self._filtered = node.create_publisher(Vector3Stamped, 'imu/rpy/filtered', OUTPUT_DEPTH)
        self._raw = node.create_publisher(Vector3Stamped, 'imu/rpy/raw', OUTPUT_DEPTH)
        self._pose = node.create_publisher(PoseStamped, 'imu/orientation_filtered', OUTPUT_DEPTH)
        self._steady = node.create_publisher(Bool, 'imu/steady_state', OUTPUT_DEPTH)
        self._pose_writer = cdr.pose_writer(node.settings.fixed_frame)
        self.set_frame('')

    @property
    def wants_position(self) -> bool:
        return bool(self._pose.get_subscription_count())

    def set_frame(self, frame_id: str) -> None:
        self._vector_writer = cdr.vector_writer(frame_id)

    def send(self, sec: int, nanosec: int) -> None:
        output = self._pipeline.output
        if self._filtered.get_subscription_count():
            self._filtered.publish(self._angles(sec, nanosec, output.orientation))
        if self._raw.get_subscription_count() and (raw := self._pipeline.raw_orientation()) is not None:
            self._raw.publish(self._angles(sec, nanosec, raw))
        if self.wants_position:
            w, x, y, z = output.orientation
            self._pose.publish(self._pose_writer.write(sec, nanosec, (*self._position(), x, y, z, w)))
        if self._steady.get_subscription_count():
            self._steady.publish(Bool(data=bool(output.flags & AT_REST)))

    def _angles(self, sec: int, nanosec: int, orientation: Sequence[float]) -> bytes:
        return self._vector_writer.write(sec, nanosec, quaternion.to_roll_pitch_yaw(orientation).tolist())

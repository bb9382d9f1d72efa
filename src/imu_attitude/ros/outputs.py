"""`imu/data` and the debug topics of imu_tools."""

from collections.abc import Callable, Sequence

from geometry_msgs.msg import PoseStamped, Vector3Stamped
from rclpy.qos import QoSProfile
from sensor_msgs.msg import Imu
from std_msgs.msg import Bool

from imu_attitude import quaternion
from imu_attitude.pipeline.batch import AT_REST
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros import cdr
from imu_attitude.ros.parameters import SettingsNode

TOPIC = 'imu/data'
DEPTH = 1000  # Messages kept for a reliable subscriber that has not acknowledged them: a burst's worth.


class ImuOutput:
    """Publishes the pipeline's newest output under the input's header."""

    def __init__(self, node: SettingsNode, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._publish = node.create_publisher(
            Imu, TOPIC, node.qos(TOPIC, 'publisher', QoSProfile(depth=DEPTH))
        ).publish
        self.set_frame('')

    def set_frame(self, frame_id: str) -> None:
        self._write = cdr.imu_writer(frame_id).write

    def send(self, sec: int, nanosec: int, given: tuple[float, ...]) -> None:
        """`given` holds the input's numbers, whose covariances are passed on."""
        pipeline = self._pipeline
        output = pipeline.output
        w, x, y, z = output.orientation
        rate = cdr.measurement(output.angular_velocity, given[cdr.GYRO_COVARIANCE], pipeline.gyro_scale)
        accel = cdr.measurement(output.linear_acceleration, given[cdr.ACCEL_COVARIANCE], pipeline.accel_scale)
        self._publish(self._write(sec, nanosec, (x, y, z, w, *output.covariance, *rate, *accel)))


class DebugOutputs:
    """Each topic is worked out only while it has a subscriber."""

    def __init__(
        self, node: SettingsNode, pipeline: Pipeline, position: Callable[[], Sequence[float]]
    ) -> None:
        self._pipeline = pipeline
        self._position = position
        self._filtered = node.create_publisher(Vector3Stamped, 'imu/rpy/filtered', DEPTH)
        self._raw = node.create_publisher(Vector3Stamped, 'imu/rpy/raw', DEPTH)
        self._pose = node.create_publisher(PoseStamped, 'imu/orientation_filtered', DEPTH)
        self._steady = node.create_publisher(Bool, 'imu/steady_state', DEPTH)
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

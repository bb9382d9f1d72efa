"""A picture of the estimate for RViz 2: the body, its axes, what it measures, and the node's state."""

import math

from geometry_msgs.msg import Quaternion
from rclpy.duration import Duration
from visualization_msgs.msg import Marker, MarkerArray

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude.aids import MAG
from imu_attitude.health.aids import aid_state
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.outputs import captions, shapes
from imu_attitude.ros.attitude.outputs.status import Status
from imu_attitude.ros.attitude.parameters import SettingsNode

# Sizes in metres.
_AXIS_LENGTH = 0.6
_ASIDE = 0.06  # Keeps a level body's z label out of the acceleration's arrow.
_YAW_ZERO_LENGTH = 0.9
_ARROW_LENGTH = 0.8  # Of 1 g, and of any field.
_ANGLES_LEVEL, _UNCERTAINTY_LEVEL, _STATE_LEVEL = 1.2, 1.08, 1.34  # Above the origin.
_STATE_HEIGHT = 0.08  # Of a line.
_LINGER = 3.0  # s for which RViz keeps a picture past the time for the next, so that a dead node shows.
_LONGEST = 1e9  # s that a lifetime can hold.

_AXES = (('x', (1.0, 0.35, 0.3)), ('y', (0.3, 0.9, 0.3)), ('z', (0.4, 0.6, 1.0)))
_WHITE, _GREY = (1.0, 1.0, 1.0), (0.65, 0.65, 0.65)
_LEVELS = {'note': (0.4, 0.9, 0.4), 'warning': (1.0, 0.65, 0.15), 'error': (1.0, 0.35, 0.3)}


class Markers:
    """Drawn in `fixed_frame` with no stamp, so that they need no transform and show whoever owns TF.

    Times are steady, in seconds.
    """

    def __init__(self, node: SettingsNode, pipeline: Pipeline) -> None:
        self._node = node
        self._pipeline = pipeline
        self._publisher = node.create_publisher(MarkerArray, 'imu/markers', 1)
        self._drawn = -math.inf
        self._field_used_at = -math.inf
        self._up = -1.0 if node.settings.world_frame == 'ned' else 1.0
        self._body = shapes.Body(self._up)
        self._axes = [shapes.Arrow('axes', name, colour, 0.022, i) for i, (name, colour) in enumerate(_AXES)]
        self._acceleration = shapes.Arrow('acceleration', 'acceleration', (1.0, 0.85, 0.2), 0.018)
        self._field = shapes.Arrow('field', 'magnetic field', (0.95, 0.45, 0.9), 0.018)
        self._arrows = [*self._axes, self._acceleration, self._field]
        self._angles = shapes.text('text', 0.1, _WHITE)
        self._angles.pose.position.z = self._up * _ANGLES_LEVEL
        self._uncertainty = shapes.text('uncertainty', 0.08, _GREY)
        self._uncertainty.pose.position.z = self._up * _UNCERTAINTY_LEVEL
        self._state = shapes.text('status', _STATE_HEIGHT, _WHITE)
        yaw_zero = shapes.Arrow('world', 'yaw 0', _GREY, 0.008)
        yaw_zero.aim((_YAW_ZERO_LENGTH, 0.0, 0.0))
        self._markers = [self._body.marker, self._angles, self._uncertainty, self._state, *yaw_zero.markers]
        self._markers += [marker for arrow in self._arrows for marker in arrow.markers]
        for marker in self._markers:
            marker.header.frame_id = node.settings.fixed_frame
        self._status: Status | None = None  # None until it is known.
        self.watched = False

    def review(self) -> None:
        self.watched = self._node.settings.marker_rate > 0 and self._publisher.get_subscription_count() > 0

    def send(self, now: float) -> None:
        """Draw the output of a sample that has just come, if that is due. Call it only while `watched`."""
        if self._is_due(now):
            self._draw(now, is_live=True)

    def report(self, status: Status, now: float) -> None:
        """Take the node's state. While no samples come, this alone draws."""
        self._status = status
        if status.silence or not self._pipeline.samples:
            if self.watched and self._is_due(now):
                self._draw(now, is_live=False)
            self._status = None  # The next sample ends that state.

    def _is_due(self, now: float) -> bool:
        return (now - self._drawn) * self._node.settings.marker_rate >= 1

    def _draw(self, now: float, is_live: bool) -> None:
        self._drawn = now
        output = self._pipeline.output
        w, x, y, z = output.orientation
        self._body.marker.pose.orientation = Quaternion(x=x, y=y, z=z, w=w)
        self._body.paint(is_live)
        self._angles.text = captions.angles(output.orientation)
        self._angles.color = shapes.rgba(_WHITE if is_live else _GREY)
        self._uncertainty.text = captions.uncertainty(output.covariance)
        self._body.marker.action = self._angles.action = _action(self._pipeline.samples > 0)
        self._uncertainty.action = _action(is_live)
        if is_live:
            self._aim_arrows()
            self._aim_field()
        else:
            for arrow in self._arrows:
                arrow.hide()
        self._write_state()
        # RViz counts a lifetime in simulated time, which may run at any pace. Zero is for ever.
        seconds = 0.0 if self._node.sim_time else min(_LINGER + 1 / self._node.settings.marker_rate, _LONGEST)
        lifetime = Duration(seconds=seconds).to_msg()
        for marker in self._markers:
            marker.lifetime = lifetime
        self._publisher.publish(MarkerArray(markers=self._markers))

    def _aim_arrows(self) -> None:
        output = self._pipeline.output
        rotation = quaternion.to_matrix(output.orientation)
        for arrow, tip in zip(self._axes, (_AXIS_LENGTH * rotation.T).tolist(), strict=True):
            arrow.aim(tip)
        self._axes[2].label.pose.position.x += _ASIDE
        force = rotation @ output.specific_force
        self._acceleration.aim((force * (_ARROW_LENGTH / STANDARD_GRAVITY)).tolist())

    def _aim_field(self) -> None:
        magnetometer = self._pipeline.magnetometer
        state, size = aid_state(MAG, self._pipeline), math.hypot(*magnetometer.value)
        if state not in ('in use', 'standby', 'disturbed') or not size > 0:
            self._field.hide()
        elif magnetometer.used_at != self._field_used_at:  # An old reading would turn with the body.
            self._field_used_at = magnetometer.used_at
            field = quaternion.rotate_vector(self._pipeline.output.orientation, magnetometer.value)
            self._field.aim((field * (_ARROW_LENGTH / size)).tolist())
        self._field.label.text = 'magnetic field (disturbed)' if state == 'disturbed' else 'magnetic field'

    def _write_state(self) -> None:
        marker, status = self._state, self._status
        marker.action = _action(status is not None)
        if status:
            marker.text = captions.state(status)
            is_expected = status.silence and status.silence.level == 'note'
            marker.color = shapes.rgba(_WHITE if is_expected else _LEVELS[status.level])
            # Text is placed by its middle.
            marker.pose.position.z = self._up * (_STATE_LEVEL + marker.text.count('\n') * _STATE_HEIGHT / 2)


def _action(is_shown: bool) -> int:
    return int(Marker.ADD if is_shown else Marker.DELETE)

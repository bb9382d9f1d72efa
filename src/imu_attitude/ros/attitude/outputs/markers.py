"""A picture of the estimate for RViz 2: the body, the acceleration, the field and the angles."""

import math

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from imu_attitude import quaternion
from imu_attitude._constants import STANDARD_GRAVITY
from imu_attitude._types import Floats
from imu_attitude.pipeline.pipeline import Pipeline
from imu_attitude.ros.attitude.parameters import SettingsNode

# Sizes in metres.
_BODY = (0.6, 0.4, 0.1)
_ARROW = (0.03, 0.07, 0.1)  # The shaft's diameter, the head's diameter and the head's length.
_ARROW_LENGTH = 0.8  # Of 1 g, and of any field.
_TEXT = (0.1, 0.1, 0.1)
_TEXT_HEIGHT = 1.2


class Markers:
    """Drawn in `fixed_frame` with no stamp, so that they need no transform and show whoever owns TF."""

    def __init__(self, node: SettingsNode, pipeline: Pipeline) -> None:
        self._node = node
        self._pipeline = pipeline
        self._publisher = node.create_publisher(MarkerArray, 'imu/markers', 1)
        self._due = -math.inf
        self._body = self._marker('body', Marker.CUBE, _BODY, (0.3, 0.5, 0.8))
        self._acceleration = self._marker('acceleration', Marker.ARROW, _ARROW, (1.0, 0.8, 0.1))
        self._field = self._marker('field', Marker.ARROW, _ARROW, (0.9, 0.3, 0.8))
        self._text = self._marker('text', Marker.TEXT_VIEW_FACING, _TEXT, (1.0, 1.0, 1.0))
        self._text.pose.position.z = -_TEXT_HEIGHT if node.settings.world_frame == 'ned' else _TEXT_HEIGHT
        self.watched = False

    def review(self) -> None:
        self.watched = self._node.settings.marker_rate > 0 and self._publisher.get_subscription_count() > 0

    def send(self, now: float) -> None:
        """Draw the newest output if that is due. `now` is steady time in seconds."""
        rate = self._node.settings.marker_rate
        if now < self._due or rate == 0:
            return
        self._due = now + 1.0 / rate
        output = self._pipeline.output
        w, x, y, z = orientation = output.orientation
        self._body.pose.orientation = Quaternion(x=x, y=y, z=z, w=w)
        force, field = quaternion.rotate_vector(
            orientation, [output.specific_force, self._pipeline.magnetometer.value]
        )
        _point(self._acceleration, force, STANDARD_GRAVITY)
        _point(self._field, field, math.hypot(*field) if self._node.settings.use_mag else 0.0)
        angles = np.degrees(quaternion.to_roll_pitch_yaw(orientation))
        self._text.text = 'roll:{:+.1f}\npitch:{:+.1f}\nyaw:{:+.1f}'.format(*angles)
        self._publisher.publish(
            MarkerArray(markers=[self._body, self._acceleration, self._field, self._text])
        )

    def _marker(self, name: str, kind: int, size: tuple[float, ...], colour: tuple[float, ...]) -> Marker:
        marker = Marker(ns=name, type=kind, action=Marker.ADD)
        marker.header.frame_id = self._node.settings.fixed_frame
        marker.pose.orientation.w = 1.0
        marker.scale = Vector3(x=size[0], y=size[1], z=size[2])
        marker.color = ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)
        return marker


def _point(arrow: Marker, vector: Floats, unit: float) -> None:
    """Aim `arrow` along `vector`, at full length for a size of `unit`; or remove it, if there is none."""
    if not (unit > 0 and 0 < math.hypot(*vector) < math.inf):
        arrow.action = Marker.DELETE
        return
    x, y, z = (vector / unit * _ARROW_LENGTH).tolist()
    arrow.action = Marker.ADD
    arrow.points = [Point(), Point(x=x, y=y, z=z)]

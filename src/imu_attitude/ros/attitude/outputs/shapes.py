"""The markers that the RViz view is made of. Sizes are in metres."""

import math
from collections.abc import Iterator, Sequence

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

Colour = tuple[float, float, float]

_OUTLINE = ((0.4, 0.0), (0.18, 0.2), (-0.3, 0.2), (-0.3, -0.2), (0.18, -0.2))  # Of the body, from its nose.
_HALF_HEIGHT = 0.05
_NOSE, _TOP, _BOTTOM = (0.95, 0.3, 0.25), (0.9, 0.92, 0.95), (0.2, 0.3, 0.5)
_WALLS = ((0.7, 0.18, 0.15), (0.45, 0.55, 0.7), (0.35, 0.45, 0.6), (0.45, 0.55, 0.7), (0.7, 0.18, 0.15))
_SPACE = 0.6  # The width of a space, in text heights.
_LABEL_HEIGHT = 0.08
_LABEL_GAP = 0.1  # From an arrow's tip to the middle of its label.


def rgba(colour: Colour) -> ColorRGBA:
    return ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)


def text(name: str, height: float, colour: Colour, number: int = 0) -> Marker:
    # RViz takes scale.x for the width of a space.
    return _marker(name, number, Marker.TEXT_VIEW_FACING, (_SPACE * height, height, height), colour)


class Body:
    """A slab with a red nose on +x, a white top and a dark underside. `up` is the sign of z on top."""

    def __init__(self, up: float) -> None:
        self.marker = _marker('body', 0, Marker.TRIANGLE_LIST, (1.0, 1.0, 1.0), _TOP)
        corners = [(corner, colour) for triangle, colour in _faces(up * _HALF_HEIGHT) for corner in triangle]
        self.marker.points = [corner for corner, _ in corners]
        self._colours = [rgba(colour) for _, colour in corners]
        self._greys = [rgba((0.2 + sum(colour) / 8,) * 3) for _, colour in corners]
        self.marker.colors = self._colours

    def paint(self, is_live: bool) -> None:
        self.marker.colors = self._colours if is_live else self._greys


class Arrow:
    """An arrow from the origin, with its name beyond the tip. It is hidden until it is aimed."""

    def __init__(self, name: str, label: str, colour: Colour, width: float, number: int = 0) -> None:
        # The shaft's diameter, the head's diameter and the head's length.
        self._shaft = _marker(name, 2 * number, Marker.ARROW, (width, 2.5 * width, 3.5 * width), colour)
        self.label = text(name, _LABEL_HEIGHT, colour, 2 * number + 1)
        self.label.text = label
        self.markers = (self._shaft, self.label)
        self.hide()

    def aim(self, tip: Sequence[float]) -> None:
        length = math.hypot(*tip)
        if not 0 < length < math.inf:
            self.hide()
            return
        self._shaft.action = self.label.action = Marker.ADD
        self._shaft.points = [Point(), _point(tip)]
        self.label.pose.position = _point([part * (1 + _LABEL_GAP / length) for part in tip])

    def hide(self) -> None:
        self._shaft.action = self.label.action = Marker.DELETE


def _marker(name: str, number: int, kind: int, size: Sequence[float], colour: Colour) -> Marker:
    scale = Vector3(x=size[0], y=size[1], z=size[2])
    marker = Marker(ns=name, id=number, type=kind, action=Marker.ADD, scale=scale, color=rgba(colour))
    marker.pose.orientation.w = 1.0
    return marker


def _point(position: Sequence[float]) -> Point:
    return Point(x=position[0], y=position[1], z=position[2])


def _faces(top_z: float) -> Iterator[tuple[tuple[Point, ...], Colour]]:
    top, bottom = ([_point((x, y, z)) for x, y in _OUTLINE] for z in (top_z, -top_z))
    for ring, colour in ((top, _TOP), (bottom, _BOTTOM)):
        yield (ring[0], ring[1], ring[4]), _NOSE
        yield (ring[1], ring[2], ring[3]), colour
        yield (ring[1], ring[3], ring[4]), colour
    for i, colour in enumerate(_WALLS):
        j = (i + 1) % len(_WALLS)
        yield (top[i], bottom[i], bottom[j]), colour
        yield (top[i], bottom[j], top[j]), colour

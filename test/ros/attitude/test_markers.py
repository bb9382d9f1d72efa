"""What RViz is given to draw."""

import math

import numpy as np
import pytest
from transforms3d.euler import euler2quat
from visualization_msgs.msg import Marker, MarkerArray

from imu_attitude.filters.estimator import UNKNOWN_VARIANCE
from imu_attitude.health.finding import Finding
from imu_attitude.ros.attitude.outputs import captions
from imu_attitude.ros.attitude.outputs.status import Status

from .rig import START, G, degrees, field, samples, wxyz, xyz


class View:
    """The markers that RViz would show, by namespace and id."""

    def __init__(self, rig):
        self.rig = rig
        self.arrays = rig.record(MarkerArray, 'imu/markers')

    def next(self, condition=lambda shown: True):
        seen = len(self.arrays)

        def find():
            if len(self.arrays) == seen:
                return None
            shown = {(m.ns, m.id): m for m in self.arrays[-1].markers if m.action == Marker.ADD}
            return shown if condition(shown) else None

        return self.rig.graph.wait_until(find, 'the markers')

    def saying(self, words):
        return self.next(lambda shown: ('status', 0) in shown and words in shown['status', 0].text)


def tip(arrow):
    return xyz(arrow.points[1])


def middle_of(body, is_wanted):
    return np.mean([xyz(p) for p, c in zip(body.points, body.colors, strict=True) if is_wanted(c)], axis=0)


def is_white(colour):
    return min(colour.r, colour.g, colour.b) > 0.8


def test_the_view_follows_an_imu_from_its_start_to_its_death(attitude):
    rig = attitude(marker_rate=10)
    view, magnetometer = View(rig), rig.field_input
    assert {name for name, _ in view.saying('IMU message')} == {'status', 'world'}

    sin, cos = 0.5, math.sqrt(0.75)  # Rolled by 30 degrees, facing east, where the field is level.
    north = (0, 40e-6 * cos, -40e-6 * sin)
    with rig.streaming(accel=(0, G * sin, G * cos)):
        assert ('field', 0) not in view.next(lambda shown: ('body', 0) in shown)
        with rig.every(0.02, lambda: magnetometer.publish(field(rig.stream_time, north))):
            view.next(lambda shown: ('field', 0) in shown)
            live = view.saying('OK')
    assert len(view.arrays) < len(rig.outputs) / 2
    body = live['body', 0]
    np.testing.assert_allclose(degrees(body.pose.orientation), (30, 0, 0), atol=0.1)
    assert middle_of(body, lambda colour: colour.r > 2 * colour.g)[0] > 0.2
    assert middle_of(body, is_white)[2] == pytest.approx(0.05)
    assert live['text', 0].text == 'roll:+30.0  pitch:+0.0  yaw:+0.0  deg'
    assert live['uncertainty', 0].text.count(' deg') == 2
    arrows = {
        ('axes', 0, 'x'): (0.6, 0, 0),
        ('axes', 2, 'y'): (0, 0.6 * cos, 0.6 * sin),
        ('axes', 4, 'z'): (0, -0.6 * sin, 0.6 * cos),
        ('acceleration', 0, 'acceleration'): (0, 0, 0.8),
        ('field', 0, 'magnetic field'): (0, 0.8, 0),
        ('world', 0, 'yaw 0'): (0.9, 0, 0),
    }
    for (name, number, words), expected in arrows.items():
        np.testing.assert_allclose(tip(live[name, number]), expected, atol=0.01)
        assert live[name, number + 1].text == words
        assert np.linalg.norm(xyz(live[name, number + 1].pose.position) - expected) < 0.15
    for marker in live.values():
        assert (marker.header.frame_id, marker.color.a, marker.lifetime.sec) == ('odom', 1.0, 3)
        assert xyz(marker.scale).min() > 0
        assert np.linalg.norm(wxyz(marker.pose.orientation)) == pytest.approx(1)

    dead = view.saying('NO INPUT: stopped_idle')
    assert {name for name, _ in dead} == {'body', 'text', 'status', 'world'}
    assert all(colour.r == colour.g == colour.b for colour in dead['body', 0].colors)
    with rig.streaming(accel=(0, G * sin, G * cos)):
        revived = view.next(lambda shown: ('axes', 0) in shown)
    assert revived['body', 0].colors == body.colors
    assert ('status', 0) not in revived or 'NO INPUT' not in revived['status', 0].text


def test_in_ned_a_dead_magnetometers_arrow_stands_still_and_then_goes(attitude):
    rig = attitude(world_frame='ned', marker_rate=100)
    view, magnetometer, level = View(rig), rig.field_input, {'accel': (0, 0, -G)}
    north = (30e-6, 0, 40e-6)
    with rig.streaming(**level):
        with rig.every(0.02, lambda: magnetometer.publish(field(rig.stream_time, north))):
            shown = view.next(lambda shown: ('field', 0) in shown)
        rig.collect(0, round((rig.stream_time - START) * 100) + 2)  # By then the last reading is used.
        view.next()
    assert middle_of(shown['body', 0], is_white)[2] == pytest.approx(-0.05)
    assert max(shown['text', 0].pose.position.z, tip(shown['acceleration', 0])[2]) < -0.7

    with rig.streaming(gyro=(0, 0, 1), **level):
        turned = view.next(lambda shown: degrees(shown['body', 0].pose.orientation)[2] > 30)
    np.testing.assert_allclose(tip(turned['field', 0]), (0.48, 0, 0.64), atol=0.05)
    rig.send(samples(200, rig.stream_time, **level))
    rig.stream_time += 2
    with rig.streaming(**level):
        assert ('field', 0) not in view.saying('WARNING: mag_silent')


def test_angles_have_a_unit_and_no_negative_zero():
    orientation = euler2quat(*np.radians([-0.04, -0.06, 123.44]))
    assert captions.angles(orientation) == 'roll:+0.0  pitch:-0.1  yaw:+123.4  deg'


@pytest.mark.parametrize(
    ('sigmas', 'words'),
    [
        ((0.1, 0.25, 12.34), 'tilt 0.25 deg,  yaw 12.3 deg'),
        ((0.001, 0.001, math.degrees(UNKNOWN_VARIANCE**0.5) + 1), 'tilt 0.01 deg,  yaw unknown'),
    ],
)
def test_uncertainty_is_in_degrees_and_never_zero(sigmas, words):
    assert captions.uncertainty(np.diag(np.radians(sigmas) ** 2).ravel()) == f'sigma:  {words}'


def test_the_state_is_the_worst_finding_in_letters_that_rviz_has():
    note, warning = Finding('n', 'note', 'Fine.'), Finding('w', 'warning', 'Odd.')
    error = Finding('e', 'error', 'It is 9.8 m/s², 3 µT and 5° off. Mend it.')
    paused = Finding('p', 'note', 'Paused.')
    assert captions.state(Status((note,))) == 'OK'
    assert captions.state(Status((note, warning, error))) == (
        'ERROR: e  (and 1 more on /diagnostics)\nIt is 9.8 m/s^2, 3 uT and 5 deg off.'
    )
    assert captions.state(Status((error, paused), paused)).startswith('NO INPUT: p  (and 1 more')

import numpy as np
import pytest
from numpy.testing import assert_allclose
from transforms3d import quaternions

from imu_attitude import dead_reckon, quaternion
from imu_attitude.dead_reckoning import DeadReckoner

G = 9.80665


def tumbling(acceleration, up):
    random = np.random.default_rng(1)
    t = 50 + np.cumsum(random.uniform(0.001, 0.1, 200))
    orientation = quaternion.normalize(random.normal(size=(200, 4)))
    force = [quaternions.quat2mat(q).T @ (acceleration + G * np.array(up)) for q in orientation]
    return t, orientation, np.array(force)


@pytest.mark.parametrize(('world_frame', 'up'), [('enu', (0, 0, 1)), ('ned', (0, 0, -1))])
def test_constant_acceleration_is_exact_while_tumbling_with_uneven_steps(world_frame, up):
    a, v0, p0 = np.array([1.0, -2.0, 0.5]), np.array([3.0, 0.0, 1.0]), np.array([0.0, 7.0, 0.0])
    t, orientation, force = tumbling(a, up)
    track = dead_reckon(t, orientation, force, velocity=v0, position=p0, world_frame=world_frame)
    elapsed = (t - t[0])[:, None]
    assert_allclose(track.velocity, v0 + a * elapsed, atol=1e-10)
    assert_allclose(track.position, p0 + v0 * elapsed + a * elapsed**2 / 2, atol=1e-9)


def test_half_a_degree_of_tilt_drifts_as_documented():
    t = np.linspace(0, 60, 601)
    tilted = quaternion.from_axis_angle((0, 1, 0), np.radians(0.5))
    position = dead_reckon(t, [tilted] * 601, [[0, 0, G]] * 601).position
    assert_allclose(position[[100, 600], 0], [4.3, 154], rtol=0.01)


def test_pieces_equal_the_whole_and_a_bad_sample_coasts():
    t, orientation, force = tumbling(np.zeros(3), (0, 0, 1))
    force += np.random.default_rng(2).normal(size=force.shape)
    force[60] = np.nan
    whole = dead_reckon(t, orientation, force)
    dt, stream = np.diff(t, prepend=t[0]), DeadReckoner()
    pieces = [stream.advance(dt[k], orientation[k], force[k]) for k in (slice(77), slice(0), slice(77, None))]
    assert np.isfinite(whole.position).all()
    assert_allclose(np.vstack([piece.position for piece in pieces]), whole.position, atol=1e-10)


def test_time_that_goes_back_is_refused():
    with pytest.raises(ValueError, match='row 2'):
        dead_reckon([0, 1, 0.5], [[1, 0, 0, 0]] * 3, [[0, 0, G]] * 3)

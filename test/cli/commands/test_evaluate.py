import numpy as np
import pytest
from numpy.testing import assert_allclose
from transforms3d import euler

from imu_attitude import estimate, quaternion
from recordings.made import ODOMETRY, Message, header, imu_messages, static_message, write_bag
from support.commands import as_csv, command, report, simulated
from support.oracle import tilts_between


@pytest.fixture(scope='module')
def data():
    return simulated('tumble', 20)


@pytest.fixture
def against(data, tmp_path):
    """The arguments that compare the tumble with a reference, by default its truth."""

    def arguments(orientation=data.orientation, stamps=data.stamps):
        lines = (
            f'{t * 1e-9:.6f},{w},{x},{y},{z}\n' for t, (w, x, y, z) in zip(stamps, orientation, strict=True)
        )
        (tmp_path / 'truth.csv').write_text(''.join(['t,qw,qx,qy,qz\n', *lines]))
        return 'eval', as_csv(tmp_path, data), '--reference', tmp_path / 'truth.csv'

    return arguments


def test_the_figures_are_those_of_an_independent_comparison(data, against):
    found = report(*against())
    ours = estimate(np.arange(2000) / 100, data.gyro, data.accel, data.field).orientation
    tilts = np.degrees(tilts_between(ours, data.orientation))
    expected = [np.sqrt(np.mean(tilts**2)), np.percentile(tilts, 95), tilts.max()]
    assert_allclose([found['tilt_deg'][name] for name in ('rms', 'p95', 'worst')], expected, atol=1e-3)
    assert found['total_deg']['rms'] == pytest.approx(
        np.hypot(expected[0], found['heading_deg']['rms']), rel=0.01
    )
    assert (found['compared'], found['findings']) == (2000, {})


@pytest.mark.parametrize('degrees', [40, 180])
def test_a_constant_heading_offset_is_removed_unless_kept(data, against, degrees):
    plain = report(*against())
    turned = against(quaternion.multiply(euler.euler2quat(0, 0, np.radians(degrees)), data.orientation))
    assert report(*turned)['heading_deg'] == pytest.approx(plain['heading_deg'], abs=1e-3)
    assert report(*turned, '--keep-heading-offset')['heading_deg']['rms'] == pytest.approx(degrees, abs=2)


def test_a_slower_reference_is_interpolated_and_its_gaps_skipped(data, against):
    kept = np.r_[0:801:4, 1200:1997:4]
    signs = np.where(kept % 8, 1, -1)[:, None]
    found = report(*against(data.orientation[kept] * signs, data.stamps[kept]), '--skip', 2.005)
    assert found['compared'] == pytest.approx(600 + 797, abs=3)
    assert found['tilt_deg']['rms'] < 0.5


@pytest.mark.parametrize('angles', [(0.05, -0.03, 0.1), (np.pi, 0, np.pi / 2)])
def test_a_mounting_offset_is_named_with_the_setting_that_removes_it(data, against, angles):
    plain = report(*against())['tilt_deg']['rms']
    arguments = against(
        quaternion.multiply(data.orientation, quaternion.conjugate(euler.euler2quat(*angles)))
    )
    finding = report(*arguments)['findings']['mounting_offset']
    mended = report(*arguments, '--set', finding['message'].split('--set ')[1].rstrip('.'))
    assert mended['tilt_deg']['rms'] < 1.1 * plain
    assert not mended['findings']


@pytest.mark.parametrize('delay', [0.03, -0.25, 1.5])
def test_a_time_offset_is_named_with_the_option_that_removes_it(data, against, delay):
    arguments = against(stamps=data.stamps + round(delay * 1e9))
    findings = report(*arguments)['findings']
    assert set(findings) == {'time_offset'}
    suggested = float(findings['time_offset']['message'].split('--time-offset ')[1].rstrip('.'))
    assert suggested == pytest.approx(-delay, abs=0.004)
    assert not report(*arguments, '--time-offset', suggested)['findings']


def test_a_reference_in_ned_is_named(data, against):
    arguments = against(quaternion.multiply((0, 0.5**0.5, 0.5**0.5, 0), data.orientation))
    assert 'world_frame' in report(*arguments)['findings']['world_offset']['message']
    assert report(*arguments, '--set', 'world_frame=ned')['total_deg']['rms'] < 3


def test_odometry_is_compared_with_the_mounting_removed(data, tmp_path):
    mounting = euler.euler2quat(np.pi, 0.2, 1)
    base = np.roll(quaternion.multiply(data.orientation, quaternion.conjugate(mounting)), -1, axis=1)
    poses = [
        Message(
            '/odom',
            ODOMETRY,
            int(t),
            {'header': header(t, 'odom'), 'child_frame_id': 'base_link', 'pose': pose},
        )
        for t, pose in zip(data.stamps[::2], ({'pose': {'orientation': q}} for q in base[::2]), strict=True)
    ]
    link = static_message('base_link', 'imu_link', np.roll(mounting, -1))
    bag = write_bag(tmp_path / 'bag', 'mcap', [link, *imu_messages(data), *poses])
    assert report('eval', bag, '--reference', '/odom', '--skip', 3)['tilt_deg']['rms'] < 0.5


def test_max_tilt_sets_the_exit_code(against):
    rms = report(*against())['tilt_deg']['rms']
    passed, failed = (command(*against(), '--max-tilt', rms * factor) for factor in (1.01, 0.99))
    assert (passed.code, failed.code) == (0, 1)
    assert 'PASS' in passed.out and 'FAIL' in failed.out


def test_no_overlap_is_an_error_not_a_pass(data, against):
    done = command(*against(stamps=data.stamps - data.stamps[0]), '--max-tilt', 1)
    assert done.code == 2
    assert '--time-offset 1700000000.000' in done.err


def test_a_real_devices_own_orientation(shared):
    found = report('eval', shared / 'recordings/ros2_microstrain_walk', '--reference', '/imu/data')
    assert found['compared'] == 4250
    assert found['tilt_deg']['rms'] < 1


def test_smooth_is_judged_in_place_of_the_live_estimate(against):
    live, smoothed = (report(*against(), *options)['tilt_deg']['rms'] for options in ([], ['--smooth']))
    assert smoothed < 0.8 * live
    refused = command(*against(), '--smooth', '--set', 'filter=classic')
    assert (refused.code, 'needs the adaptive filter' in refused.err) == (2, True)

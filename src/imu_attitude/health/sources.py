"""Findings about the messages of a heading or a velocity, which the pipeline never sees."""

from collections.abc import Iterator

from imu_attitude.health.finding import Finding
from imu_attitude.readings.converter import Converter, PlacedConverter, is_optical
from imu_attitude.readings.fixes import LONGEST_SPAN
from imu_attitude.readings.velocity import VelocityConverter


def source_findings(converter: Converter, topic: str) -> Iterator[Finding]:
    if isinstance(converter, PlacedConverter) and converter.stray_frame:
        yield _stray_frame(converter, topic)
    if not isinstance(converter, VelocityConverter):
        return
    if converter.is_in_body_frame:
        message = (
            f"{topic} is in the vehicle's own axes, and is not used: it turns while its y stays exactly 0. "
            "Give velocity_topic a velocity in the world, such as a receiver's. Wheels go on odom_topic."
        )
        yield Finding('velocity_in_body', 'warning', message)
    if converter.fixes.has_useless_stamps:
        message = (
            f'The fixes on {topic} give no velocity: their stamps stand still, or are over '
            f"{LONGEST_SPAN:g} s apart. Raise the receiver's rate to 1 Hz or more, and stamp each fix."
        )
        yield Finding('velocity_fixes', 'warning', message)


def _stray_frame(converter: PlacedConverter, topic: str) -> Finding:
    """Only a note for a robot that describes no frames: its IMU is taken for the vehicle as well."""
    frame, vehicle = converter.stray_frame, converter.vehicle
    root = vehicle.tree.chain(frame)[-1]
    message = (
        f"Static TF does not join {frame!r}, the frame of {topic}, to the IMU's {vehicle.imu_frame!r}, so "
        f"{root!r} is taken as the vehicle's frame. If it is not, publish that transform on /tf_static."
    )
    is_doubtful = vehicle.is_described or is_optical(root)
    return Finding(f'{converter.aid.code}_frame', 'warning' if is_doubtful else 'note', message)

"""Findings about the robot's frames."""

from imu_attitude.frames.edge import Refusal
from imu_attitude.health.finding import Finding


def refusal_finding(refusal: Refusal) -> Finding:
    message = f'{refusal.cause}, so no transform is published. {refusal.remedy}, or set publish_tf to false.'
    return Finding('tf_frames', 'warning', message)

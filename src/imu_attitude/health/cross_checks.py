"""Findings about an aid that disagrees with the IMU, or with another aid."""

import math
from collections.abc import Iterator

from imu_attitude.aids import HEADING, SPEED, VELOCITY, Aid
from imu_attitude.filters.fault import Fault
from imu_attitude.health.finding import Finding
from imu_attitude.pipeline.pipeline import Pipeline

# For each aid and fault: the code, what was seen, and the remedy.
_WORDS: dict[tuple[Aid, Fault], tuple[str, str, str]] = {
    (HEADING, Fault.STUCK): (
        'heading_stuck',
        'The heading stays the same while the gyro shows a turn',
        'Check that its source still has a solution.',
    ),
    (HEADING, Fault.MIRRORED): (
        'heading_axes',
        'The heading turns against the gyro',
        'It may run clockwise from north, as a compass does. Give a yaw in world_frame. If it is one, check '
        "the IMU's axes.",
    ),
    (HEADING, Fault.TILTED): (
        'heading_axes',
        "The heading's pose leans otherwise than the IMU does, so its world is not level",
        "A lidar's odometry starts from the lidar's own pose: set its base frame to the vehicle's. "
        'Also check the mounting of both sensors in static TF.',
    ),
    (HEADING, Fault.CONTRADICTING): (
        'heading_rejected',
        'The heading does not turn as the gyro does',
        "Check its source, and check the gyro's unit and scale.",
    ),
    (VELOCITY, Fault.STUCK): (
        'velocity_stuck',
        'The velocity repeats one value while the IMU shows that the motion changes',
        'Check that the receiver still has a fix.',
    ),
    (VELOCITY, Fault.MIRRORED): (
        'velocity_axes',
        'The velocity turns against the gyro',
        'Its x and y may be swapped, as north and east are in NED. Give a velocity in world_frame.',
    ),
    (VELOCITY, Fault.IN_BODY): (
        'velocity_in_body',
        "The velocity is in the vehicle's own axes",
        "Give velocity_topic a velocity in the world, such as a receiver's. Wheels go on odom_topic.",
    ),
    (VELOCITY, Fault.CONTRADICTING): (
        'velocity_rejected',
        'The velocity does not change as the IMU says',
        "Check the receiver's fix, its unit and its stamps.",
    ),
    (SPEED, Fault.STUCK): (
        'odometry_rejected',
        'The wheels report no motion while the gyro shows a turn',
        'Check the encoders, unless the vehicle is being carried.',
    ),
    (SPEED, Fault.CONTRADICTING): (
        'odometry_rejected',
        "The wheels' speed is far from the receiver's",
        "Check the encoders and the wheels' radius, unless the wheels are slipping.",
    ),
}


def findings(pipeline: Pipeline) -> Iterator[Finding]:
    for aid in (SPEED, HEADING, VELOCITY):
        found = pipeline.estimator.diagnose(aid)
        if found.last_fault is not Fault.NONE:
            code, seen, remedy = _WORDS[aid, found.last_fault]
            if found.fault is Fault.NONE:
                yield Finding(code, 'note', f'{seen}: that was so for a while, and is over. {remedy}')
            else:
                yield Finding(code, 'warning', f'{seen}. It is left out until it agrees again. {remedy}')
        if found.lateness:
            message = (
                f"{aid.sensor.capitalize()} stamps are {found.lateness:.2g} s behind the IMU's, but the "
                "readings fit the time of their arrival, so that is used. The receiver's clock and the "
                "computer's differ: synchronise them."
            )
            yield Finding(f'{aid.name}_stamps', 'warning', message)
    if apart := pipeline.estimator.disagreement:
        message = (
            f'The heading and the velocity put north {math.degrees(apart):.0f} deg apart. The heading is '
            "followed, with a large uncertainty. Check the antennas' order and their mounting in static TF, "
            'and that both inputs are in one world.'
        )
        yield Finding('aids_disagree', 'warning', message)

"""Names an input that has only the gyro or only the accelerometer, and finds the other half in the graph."""

from collections.abc import Iterator

from imu_attitude.health.finding import Finding
from imu_attitude.ros.attitude.inputs.subscriptions import Input
from imu_attitude.ros.attitude.inputs.wiring import ACCEL_HINT, GYRO_HINT, OtherTopics


def no_gyro(imu: Input, topics: OtherTopics) -> Finding:
    """For messages whose rate is flagged as not reported."""
    message = (
        f'{imu.publishers.name} gives accelerations only, and no gyro sample, so nothing is published. '
        f'{_read_both(imu, topics.nearest(imu, GYRO_HINT) or "GYRO_TOPIC")} '
        'Otherwise turn the gyro on in the driver, or set stateless to go without.'
    )
    return Finding('no_gyro', 'error', message)


def gyro_elsewhere(imu: Input, topics: OtherTopics) -> Iterator[Finding]:
    """For rates that are all zeros. So are those of a simulator at rest: it takes a gyro's topic to tell."""
    if topic := topics.nearest(imu, GYRO_HINT):
        message = f'{imu.publishers.name} gives accelerations only: its rates are all zero.'
        yield Finding('gyro_elsewhere', 'warning', f'{message} {_read_both(imu, topic)}')


def accel_elsewhere(imu: Input, topics: OtherTopics) -> Iterator[Finding]:
    if topic := topics.nearest(imu, ACCEL_HINT):
        message = (
            f'{imu.publishers.name} gives no acceleration, and {topic} looks like its accelerometer. '
            f'Start the node with -p accel_topic:={topic}.'
        )
        yield Finding('accel_elsewhere', 'warning', message, fix={'accel_topic': topic})


def _read_both(imu: Input, gyro_topic: str) -> str:
    arguments = f'-r imu/data_raw:={gyro_topic} -p accel_topic:={imu.publishers.name}'
    return f'If the gyro has a topic of its own, start the node with {arguments}.'

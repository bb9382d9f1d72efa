"""The nominal motion in the vehicle's own axes: x forward, y to the left and z up."""

from collections.abc import Sequence

from imu_attitude import quaternion
from imu_attitude.filters import algebra
from imu_attitude.filters.adaptive.core.strapdown import Strapdown


class Vehicle:
    """`update` it before reading `axes`, `velocity` or `rate`."""

    def __init__(self, strapdown: Strapdown) -> None:
        self.strapdown = strapdown
        self.mounting = algebra.identity()  # From the sensor to the vehicle.
        self.position = [0.0, 0.0, 0.0]  # Of the sensor.
        self.axes = algebra.identity()  # Each row is one of the vehicle's axes, in the world.
        self.velocity = [0.0, 0.0, 0.0]  # Of the vehicle's origin.
        self.rate = [0.0, 0.0, 0.0]

    def mount(self, rotation: Sequence[float], position: Sequence[float]) -> None:
        self.mounting = quaternion.to_matrix(rotation).tolist()
        self.position = list(position)

    def update(self) -> None:
        strapdown = self.strapdown
        for axis in range(3):
            algebra.transform(strapdown.rotation, self.mounting[axis], self.axes[axis])
        algebra.transform(self.axes, strapdown.velocity, self.velocity)
        algebra.transform(self.mounting, strapdown.rate, self.rate)
        swing = [0.0, 0.0, 0.0]
        algebra.cross(self.rate, self.position, swing)
        for axis in range(3):
            self.velocity[axis] -= swing[axis]

"""`Stillness` over a whole recording: which stretches were rests, in the light of all that came after."""

import numpy as np

from imu_attitude._types import Booleans, Floats
from imu_attitude.filters.adaptive.motion.stillness import Stillness
from imu_attitude.filters.adaptive.parameters import Parameters

LEAST_WEIGHT = 0.02  # If the likeliest rest has less than this, there was none.


class Survey:
    """`add` each block of samples, and then ask for the `rests`."""

    def __init__(self, parameters: Parameters, given_bias: list[float]) -> None:
        self.stillness = Stillness(parameters, given_bias)
        self.blocks = 0
        self.spans: list[slice] = []  # Of each stretch that has ended: its blocks,
        self.parents: list[int] = []  # and the rest before it, if it was one itself.
        self.span = slice(0, 0)  # Of the stretch in hand.

    def add(self, dt: float, samples: Floats, other_ratio: float) -> None:
        """Take rows of a rate and a force, `dt` seconds apart, and what other sensors say of rest."""
        stillness, seconds = self.stillness, dt * samples.shape[0]
        gyro, accel = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        for row in range(samples.shape[0]):
            for i in range(3):
                gyro[i], accel[i] = samples[row, i], samples[row, 3 + i]
            stillness.gyro.add(dt, gyro)
            stillness.accel.add(dt, accel)
        stillness.gyro.finish()
        stillness.accel.finish()
        had_stretch = stillness.has_stretch
        stillness.update(seconds, False, False, other_ratio)
        self.blocks += 1
        if stillness.has_stretch:
            # Its first block may hold the change with which it began.
            self.span = slice(
                self.blocks + 1 - round(stillness.steadiness.stretch_seconds / seconds), self.blocks
            )
        elif had_stretch:
            self.note_stretch()

    def skip(self) -> None:
        """Pass over a block that cannot be used."""
        self.end_stretch()
        self.stillness.steadiness.seconds = self.stillness.steadiness.stretch_seconds = 0.0
        self.blocks += 1

    def end_stretch(self) -> None:
        if self.stillness.has_stretch:
            self.stillness.close_stretch()
            self.note_stretch()

    def note_stretch(self) -> None:
        self.spans.append(self.span)
        self.parents.append(self.stillness.rates.parent)

    def rests(self) -> Booleans:
        """For each block. The likeliest hypothesis leads back through the rests that it builds on."""
        self.end_stretch()
        rates, is_rest = self.stillness.rates, np.zeros(self.blocks, bool)
        stretch, weight = -1, LEAST_WEIGHT
        for k in range(1, rates.count):
            if rates.weights[k] > weight:
                stretch, weight = rates.stretches[k], rates.weights[k]
        while stretch >= 0:
            is_rest[self.spans[stretch]] = True
            stretch = self.parents[stretch]
        return is_rest

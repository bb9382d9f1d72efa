"""How well two series of horizontal vectors agree, once one is turned by the best fixed angle."""

import math


class RotationFit:
    def __init__(self, signal_share: float) -> None:
        """This share of a pair's squares counts as noise too, so that no pair outweighs many."""
        self.signal_share = signal_share
        self.clear()

    def clear(self) -> None:
        # Weighted sums: of the squares less their noise, and of the dot and the cross products.
        self.squares = self.dot = self.cross = 0.0

    def add(self, first: list[float], second: list[float], variance: float, kept: float) -> None:
        """`variance` is that of their difference, summed over both axes. `kept` is the old pairs' share."""
        squares = first[0] * first[0] + first[1] * first[1] + second[0] * second[0] + second[1] * second[1]
        weight = 1.0 / (variance + self.signal_share * squares)
        self.squares = kept * self.squares + weight * (squares - variance)
        self.dot = kept * self.dot + weight * (first[0] * second[0] + first[1] * second[1])
        self.cross = kept * self.cross + weight * (first[0] * second[1] - first[1] * second[0])

    def misfit(self) -> float:
        """The weighted squares that are left, beyond the noise."""
        return self.squares - 2.0 * math.sqrt(self.dot * self.dot + self.cross * self.cross)

    def angle(self) -> float:
        """rad from the first vectors to the second."""
        return math.atan2(self.cross, self.dot)

"""The white noise of an aid's readings, for when it is more than they claim."""

from imu_attitude.filters.adaptive.parameters import Parameters


class ReadingNoise:
    """From the differences of successive innovations, in which the filter's own slow errors cancel."""

    def __init__(self, parameters: Parameters, least_stddev: float) -> None:
        self.tuning = parameters.reading_noise
        self.least_variance = least_stddev * least_stddev
        self.learnt_variance = 0.0
        self.readings = 0.0  # That the estimate remembers.
        self.quiet_readings = 0.0

    def variance(self, claimed: float) -> float:
        """The one to use for a reading that claims this variance."""
        return max(claimed, self.learnt_variance, self.least_variance)

    def learn(self, difference_square: float, predicted_variance: float, claimed: float) -> None:
        """`predicted_variance` is H P Hᵀ: the part of an innovation's variance that the states explain."""
        tuning, variance = self.tuning, self.variance(claimed)
        if self.readings == 0.0 and predicted_variance >= variance:
            return
        self.readings = min(self.readings + 1.0, tuning.memory)
        shown = min(max(0.0, 0.5 * difference_square - predicted_variance), tuning.wildest * variance)
        self.learnt_variance += (shown - self.learnt_variance) / max(self.readings, tuning.least_memory)
        is_quiet = shown < tuning.quiet_share * self.learnt_variance
        self.quiet_readings = min(self.quiet_readings + 1.0, tuning.memory) if is_quiet else 0.0
        if self.quiet_readings > tuning.quiet_readings:
            self.learnt_variance *= 0.5

"""Fits a steady rate to the stamps, and judges whether they only jitter about it.

A stamp that is merely late is made up for by the next, so the stamps stay near a straight line and successive
steps are anticorrelated. Where the sampling itself is uneven, they wander away from any line.
"""

FEWEST_SAMPLES = 128.0  # Before judging. Uneven steps then pass both tests below by chance once in hundreds.
MOST_SAMPLES = 1000.0  # The fit's memory, within which a sensor's oscillator keeps its rate.
# Independent jitter gives -0.5 for the first and 0.5 for the second. Uneven sampling gives 0, and 8 or more.
MOST_CORRELATION = -0.2
MOST_WANDER = 2.0
LEAST_JITTER = 0.15  # Of the period, as a mean size. Less does no harm, and may be real.
OUTLIER = 36.0  # Variances. A stamp this far from the line is believed: samples were lost.
MOST_OUTLIERS = 3  # In a row. More are a change of rate.


class SteadyRate:
    """A least-squares line through the stamps, as an alpha-beta filter."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self.count = 0.0
        self.period = 0.0
        self.lead = 0.0  # Seconds by which the last stamp is past the line.
        self.is_jitter = False
        self.outliers = 0
        self.deviation = 0.0  # Of the last step from the period.
        # Mean squares of the deviation and of the lead, and the mean product of successive deviations.
        self.deviation_size = 0.0  # Its mean size.
        self.deviation_square = self.lead_square = self.deviation_product = 0.0

    def follow(self, step: float) -> None:
        deviation = step - self.period
        lead = self.lead + deviation
        if self.is_jitter and lead * lead > OUTLIER * self.lead_square:
            self.outliers += 1
            self.lead = self.deviation = 0.0
            if self.outliers > MOST_OUTLIERS:
                self.restart()
            return
        self.outliers = 0
        self.count = min(self.count + 1.0, MOST_SAMPLES)
        share = 1.0 / ((self.count + 1.0) * (self.count + 2.0))
        self.period += 6.0 * share * lead
        self.lead = lead * (1.0 - (4.0 * self.count + 2.0) * share)
        if self.count > 2.0:
            weight = 1.0 / min(self.count - 2.0, 2.0 * FEWEST_SAMPLES)
            self.deviation_size += weight * (abs(deviation) - self.deviation_size)
            self.deviation_square += weight * (deviation * deviation - self.deviation_square)
            self.deviation_product += weight * (deviation * self.deviation - self.deviation_product)
            self.lead_square += weight * (lead * lead - self.lead_square)
            self.deviation = deviation
        slack = 2.0 if self.is_jitter else 1.0
        self.is_jitter = (
            self.count >= FEWEST_SAMPLES
            and slack * self.deviation_size > LEAST_JITTER * self.period
            and slack * self.deviation_product < MOST_CORRELATION * self.deviation_square
            and self.lead_square < slack * MOST_WANDER * self.deviation_square
        )
        if self.count == MOST_SAMPLES and self.lead_square > OUTLIER * self.deviation_square:
            self.restart()  # The line has been lost. A short fit finds it sooner.

"""What every aid has in the pipeline: a queue that lines its readings up with the IMU's samples."""

from collections.abc import Sequence

from imu_attitude.aids import Aid
from imu_attitude.filters import algebra
from imu_attitude.filters.estimator import Estimator
from imu_attitude.pipeline import sizes
from imu_attitude.pipeline.batch import Readings
from imu_attitude.pipeline.gyroscope import Gyroscope
from imu_attitude.settings import Settings

# s. Stamps further than this from the IMU's are on another clock, so such readings are used as they come.
SAME_CLOCK = 0.5
FOREIGN_READINGS = 5  # In a row, before that counts as the state of things.


class AidInput:
    """A subclass says which readings it `accepts`, and how to `apply` one.

    A reading is due at the first IMU sample stamped at or after it. Going by stamps makes the result the
    same whether or not this sensor's messages overtook the IMU's.
    """

    def __init__(self, aid: Aid, settings: Settings) -> None:
        self.aid = aid
        self.width = aid.width
        self.stamps = [0 for _ in range(sizes.QUEUE)]
        self.values = algebra.zeros(sizes.QUEUE, sizes.WIDEST)
        self.head = 0
        self.size = 0
        self.reading = [0.0 for _ in range(sizes.WIDEST)]  # The one in hand.
        self.age = 0.0  # The seconds by which that is late.
        self.latest = SAME_CLOCK  # The most seconds by which one on the IMU's clock may be late.
        self.uses_all = False  # Whether each reading counts, or only the newest that is due.
        self.foreign_run = 0
        self.offset = 0.0  # Seconds by which the stamps lead the IMU's, while they are on another clock.
        self.count = 0  # Readings used, and the pipeline's seconds at the last.
        self.used_at = 0.0
        self.next_heard: AidInput | None = None  # In the pipeline's chain.
        self.load(Readings.none(aid.width))
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.is_on = self.aid.is_on(settings)

    def accepts(self) -> bool:
        """Whether `reading`, as it arrives, is a reading at all."""
        raise NotImplementedError

    def apply(self, estimator: Estimator, gyro: Gyroscope, seconds: float) -> bool:
        """Give `reading` to the estimator, at the pipeline's `seconds`. False if it is rejected."""
        raise NotImplementedError

    def interrupt(self) -> None:
        """Learn that the gyro's integral has a hole in it."""

    def add(self, stamp: int, reading: Sequence[float]) -> None:
        for i in range(self.width):
            self.reading[i] = reading[i]
        self.put(stamp)

    def load(self, readings: Readings) -> None:
        """Take a batch's readings, for `feed` to add."""
        self.batch_before = readings.before
        self.batch_stamps = readings.stamps
        self.batch_values = readings.values
        self.fed = 0

    def feed(self, sample: int) -> None:
        """Add the loaded readings that arrived before this sample of the batch."""
        while self.fed < self.batch_before.shape[0] and self.batch_before[self.fed] <= sample:
            for i in range(self.width):
                self.reading[i] = self.batch_values[self.fed, i]
            self.put(self.batch_stamps[self.fed])
            self.fed += 1

    def put(self, stamp: int) -> None:
        if not (self.is_on and self.accepts()):
            return
        if self.size == sizes.QUEUE:  # The oldest makes way.
            self.drop()
        slot = (self.head + self.size) & (sizes.QUEUE - 1)
        self.stamps[slot] = stamp
        # A loop would become a call of memmove, which is dear for so few.
        self.values[slot][0], self.values[slot][1] = self.reading[0], self.reading[1]
        self.values[slot][2] = self.reading[2]
        for i in range(3, self.width):
            self.values[slot][i] = self.reading[i]
        self.size += 1

    def use(self, now: int, stampless: bool, estimator: Estimator, gyro: Gyroscope, seconds: float) -> None:
        """Apply what is due at the sample stamped `now`."""
        while self.take_next(now, stampless):
            while (self.foreign_run or not self.uses_all) and self.take_next(now, stampless):
                pass  # Of readings whose age is not known, only the newest can be taken for fresh.
            if self.apply(estimator, gyro, seconds):
                self.count += 1
                self.used_at = seconds

    def take_next(self, now: int, stampless: bool) -> bool:
        """Put the oldest reading in `reading`, if it is due."""
        if self.size == 0:
            return False
        lead = 0.0 if stampless else (self.stamps[self.head] - now) * 1e-9
        if 0.0 < lead <= SAME_CLOCK:
            return False
        slot = self.head
        self.reading[0], self.reading[1] = self.values[slot][0], self.values[slot][1]  # As in `put`.
        self.reading[2] = self.values[slot][2]
        for i in range(3, self.width):
            self.reading[i] = self.values[slot][i]
        self.drop()
        foreign = lead > SAME_CLOCK or -lead > self.latest
        self.foreign_run = min(self.foreign_run + 1, FOREIGN_READINGS) if foreign else 0
        self.offset = lead if self.foreign_run == FOREIGN_READINGS else 0.0
        self.age = 0.0 if foreign else -lead
        return True

    def forget_future(self, now: int, jump: float) -> None:
        """Time went back by `jump` seconds: drop the readings that lie nearer to the old timeline."""
        while self.size and (self.stamps[self.head] - now) * 1e-9 > self.offset + 0.5 * jump:
            self.drop()

    def drop(self) -> None:
        self.size -= 1
        # Going back to 0 keeps a short queue in the cache.
        self.head = (self.head + 1) & (sizes.QUEUE - 1) if self.size else 0

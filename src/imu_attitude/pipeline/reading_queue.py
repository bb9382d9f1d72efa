"""Lines up a slower or faster sensor's readings with the IMU's samples."""

CAPACITY = 256  # Readings. A second of them at a usual rate; the oldest make way.
# s. Stamps further than this from the IMU's are on another clock, so such readings are used as they come.
SAME_CLOCK = 0.5
FOREIGN_READINGS = 5  # In a row, before that counts as the state of things.


class ReadingQueue:
    """A reading is due at the first IMU sample stamped at or after it.

    Going by stamps makes the result the same whether or not this sensor's messages overtook the IMU's.
    """

    def __init__(self) -> None:
        self.stamps = [0 for _ in range(CAPACITY)]
        self.values = [0.0 for _ in range(3 * CAPACITY)]
        self.head = 0
        self.size = 0
        self.value = [0.0, 0.0, 0.0]  # Of the reading last taken, and the seconds by which it is late.
        self.age = 0.0
        self.foreign_run = 0
        self.offset = 0.0  # Seconds by which the stamps lead the IMU's, while they are on another clock.

    def put(self, stamp: int, x: float, y: float, z: float) -> None:
        if self.size == CAPACITY:
            self.drop()
        slot = (self.head + self.size) % CAPACITY
        self.stamps[slot] = stamp
        self.values[3 * slot] = x
        self.values[3 * slot + 1] = y
        self.values[3 * slot + 2] = z
        self.size += 1

    def take(self, now: int, stampless: bool) -> bool:
        """Put the newest reading that is due in `value`, and drop those before it. False if none is due."""
        found = False
        lead = 0.0
        while self.size:
            next_lead = 0.0 if stampless else (self.stamps[self.head] - now) * 1e-9
            if 0.0 < next_lead <= SAME_CLOCK:
                break
            found = True
            lead = next_lead
            for i in range(3):
                self.value[i] = self.values[3 * self.head + i]
            self.drop()
        if found:
            foreign = abs(lead) > SAME_CLOCK
            self.foreign_run = min(self.foreign_run + 1, FOREIGN_READINGS) if foreign else 0
            self.offset = lead if self.foreign_run == FOREIGN_READINGS else 0.0
            self.age = 0.0 if foreign else -lead
        return found

    def forget_future(self, now: int, jump: float) -> None:
        """Time went back by `jump` seconds: drop the readings that lie nearer to the old timeline."""
        while self.size and (self.stamps[self.head] - now) * 1e-9 > self.offset + 0.5 * jump:
            self.drop()

    def drop(self) -> None:
        self.head = (self.head + 1) % CAPACITY
        self.size -= 1

"""Market time: the real clock, or a practice clock that can be paused, sped up and moved on."""

import time
from datetime import UTC, datetime, timedelta

LONGEST_UNREAD = timedelta(seconds=10)  # a running exchange reads its clock every second


class Clock:
    """The real time, which never reads earlier than it has before."""

    speed = 1.0

    def __init__(self, earliest: datetime) -> None:
        self._reading = earliest
        self.leapt = False  # the process was held up, or the system clock was put forward

    def now(self) -> datetime:
        if (real := datetime.now(UTC)) > self._reading:
            self.leapt |= real - self._reading > LONGEST_UNREAD
            self._reading = real
        return self._reading

    def behind(self) -> timedelta:
        """How far the system clock has been put back. This one stands until that is made up."""
        return max(timedelta(), self._reading - datetime.now(UTC))

    def seconds_until(self, moment: datetime) -> float:
        if not self.speed:
            return float("inf")
        return max(0.0, (moment - self.now()).total_seconds() / self.speed)


class PracticeClock(Clock):
    """Never runs past its `stop`, so that at any speed each thing happens at its own time."""

    def __init__(self, reading: datetime, speed: float) -> None:
        super().__init__(reading)
        self.speed = speed
        self._stop = reading
        self._read_at = time.monotonic()

    def now(self) -> datetime:
        before, self._read_at = self._read_at, time.monotonic()
        self._advance(self._reading + timedelta(seconds=(self._read_at - before) * self.speed))
        return self._reading

    def stop_at(self, moment: datetime) -> None:
        self.now()
        self._stop = moment

    def set_speed(self, speed: float) -> None:
        self.now()
        self.speed = speed

    def jump_toward(self, moment: datetime) -> None:
        self.now()
        self._advance(moment)

    def _advance(self, moment: datetime) -> None:
        self._reading = max(self._reading, min(moment, self._stop))

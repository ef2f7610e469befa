"""The one clock. A deadline starts at the user's call, and each step takes its time from it."""

import math
import time
from collections.abc import Callable

from exactlift._base.interrupt import Interrupt


class Deadline:
    def __init__(
        self,
        seconds: float = math.inf,
        interrupt: Interrupt | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.interrupt = interrupt or Interrupt()
        self._clock = clock
        self._start = clock()
        self._seconds = seconds

    def elapsed(self) -> float:
        return self._clock() - self._start

    def left(self) -> float:
        """An interrupt leaves no time."""
        return 0.0 if self.interrupt.is_requested() else max(0.0, self._seconds - self.elapsed())

    def is_over(self) -> bool:
        return self.left() == 0

    def within(self, seconds: float) -> "Deadline":
        """The deadline of a step that starts now, and takes no more than so many seconds."""
        return Deadline(min(seconds, self.left()), self.interrupt, self._clock)

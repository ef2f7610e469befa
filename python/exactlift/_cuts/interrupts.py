"""Ctrl-C during a HiGHS solve."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import highspy


class Interrupts:
    """HiGHS swallows what a callback raises. So Ctrl-C is held back, stops the simplex from its
    callback, and is raised once HiGHS has returned."""

    def __init__(self, lp: highspy.Highs) -> None:
        held: list[BaseException] = []
        self._held = held
        lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(held)))

    @contextmanager
    def held_back(self) -> Iterator[None]:
        handler = signal.getsignal(signal.SIGINT)
        if not callable(handler) or threading.current_thread() is not threading.main_thread():
            yield
            return

        def hold(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
            except BaseException as error:
                self._held.append(error)

        signal.signal(signal.SIGINT, hold)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)
        if self._held:
            raise self._held[0]

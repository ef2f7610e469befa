"""A request to stop early, from Ctrl-C or from a solver's own way to cancel."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


class Interrupt:
    """Once it has been requested, it stays so."""

    def __init__(self, is_cancelled: Callable[[], bool] = lambda: False) -> None:
        self._is_cancelled = is_cancelled
        self._requested = False

    def request(self) -> None:
        self._requested = True

    def is_requested(self) -> bool:
        if self._is_cancelled():
            self._requested = True
        return self._requested

    @contextmanager
    def on_ctrl_c(self, raise_afterwards: bool = True) -> Iterator[None]:
        """Makes Ctrl-C a request, and raises its `KeyboardInterrupt` when the block has ended.

        Solvers swallow what a callback raises, and an exception could strike between a change to
        the model and its undoing. A handler that the program has set still decides what Ctrl-C
        means: if it raises nothing, nothing stops.
        """
        handler = signal.getsignal(signal.SIGINT)
        if not callable(handler) or threading.current_thread() is not threading.main_thread():
            yield
            return
        held: list[BaseException] = []

        def hold(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
            except BaseException as error:
                held.append(error)
                self.request()

        signal.signal(signal.SIGINT, hold)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)
        if held and (raise_afterwards or not isinstance(held[0], KeyboardInterrupt)):
            raise held[0]

"""What each solver's module provides."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import highspy


class SolverError(RuntimeError):
    """The solver ended without an answer."""


@dataclass(frozen=True)
class Settings:
    time_limit: float = math.inf
    threads: int = 1
    gap: float = 0.0
    seed: int = 0


@dataclass(frozen=True)
class Outcome:
    status: str
    """One of "optimal", "infeasible", "unbounded" and "time_limit"."""
    objective: float | None = None
    bound: float | None = None


class Backend(Protocol):
    def load(self, model: highspy.Highs, settings: Settings) -> Any:
        """The solver's own model, ready for `attach`."""

    def run(self, model: Any, settings: Settings) -> Outcome: ...


def finite(number: float | None) -> float | None:
    return number if number is not None and abs(number) < 1e20 else None

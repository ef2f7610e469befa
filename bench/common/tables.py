"""Means and tables for the reports."""

import math
from collections.abc import Iterable, Sequence


def geometric_mean(numbers: Iterable[float], shift: float = 0) -> float:
    logs = [math.log(number + shift) for number in numbers]
    return math.exp(sum(logs) / len(logs)) - shift


def print_table(title: str, header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Markdown, with three significant digits."""

    def show(cell: object) -> str:
        if not isinstance(cell, float):
            return str(cell)
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"

    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for line in lines:
        print(f"| {' | '.join(map(show, line))} |", flush=True)

"""Section 4.2 of the paper: lifting time inside exact separation, as the weights are scaled.

Each model's root loop runs once. Every engine then separates the same LP points, with all rows
multiplied by the scale and the gcd reduction off, and must return the same cuts.
"""

import dataclasses
import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import highspy

from bench.common.data import read_public
from bench.common.generated import multilevel_assignment
from bench.common.tables import print_table
from exactlift._cuts.lp import add_cuts, relaxation
from exactlift._cuts.separator import separator_for
from exactlift._solvers.highs.read import read_highs

ROUNDS = 12
SCALES = (1, 10, 100, 1000)
ENGINES = ("list", "array", "auto")
FAMILIES: dict[str, list[Callable[[], highspy.Highs]]] = {
    "GAP": [partial(read_public, name) for name in ("c10200", "d10200", "e10200")],
    "MGAP, generated": [partial(multilevel_assignment, kind, 10, 100, 4) for kind in "ce"],
    "p-median": [partial(read_public, name) for name in ("cpmp07", "cpmp11")],
    "location": [partial(read_public, name) for name in ("diaz17", "holmberg25")],
}


def lp_points(model: highspy.Highs) -> Iterator[list[float]]:
    constraints, objective = read_highs(model)
    lp, separator = relaxation(constraints, objective), separator_for(constraints, method="exact")
    for _ in range(ROUNDS):
        lp.run()
        x = lp.getSolution().col_value
        yield x
        add_cuts(lp, separator.separate(x))


def measure(model: highspy.Highs) -> dict[tuple[str, int], float]:
    """Seconds of lifting, the least of a few passes."""
    points, (plain, _) = list(lp_points(model)), read_highs(model)
    indptr, indices, data = plain.matrix
    times: dict[tuple[str, int], float] = {}
    expected: dict[int, Any] = {}
    for _, engine, scale in itertools.product(range(7), ENGINES, SCALES):
        if times.get((engine, scale), 0) > 0.1:
            continue
        scaled = dataclasses.replace(
            plain,
            matrix=(indptr, indices, data * scale),
            row_lower=plain.row_lower * scale,
            row_upper=plain.row_upper * scale,
        )
        options = {"engine": engine, "divide_by_gcd": False, "work_limit": 10**12}
        separator = separator_for(scaled, method="exact", **options)
        cuts = [separator.separate(x) for x in points]
        if cuts != expected.setdefault(scale, cuts):
            raise SystemExit(f"{engine} gives other cuts at scale {scale}")
        seconds = separator.stats.lifting_seconds
        times[engine, scale] = min(seconds, times.get((engine, scale), seconds))
    return times


def main() -> None:
    lines = []
    for family, models in FAMILIES.items():
        measured = [measure(make()) for make in models]
        for engine in ENGINES:
            totals = [1e3 * sum(times[engine, scale] for times in measured) for scale in SCALES]
            lines.append([family, f"`{engine}`", *totals, totals[-1] / totals[0]])
    header = ["Models", "Engine", *(f"x{scale}" for scale in SCALES), "x1000 / x1"]
    print_table(f"Milliseconds of lifting in {ROUNDS} rounds", header, lines)


if __name__ == "__main__":
    main()

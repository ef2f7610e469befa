"""The share of the root gap that the cuts close, without presolve or any other cuts."""

import argparse
import statistics
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import highspy

import exactlift
from bench.common.data import known_values, read_public
from bench.common.generated import cutting_stock, multilevel_assignment
from bench.common.tables import print_table

SECONDS = 30
NEAR = 0.5
"""Percentage points of the gap within which a bound counts as the closure's."""


def closed(bound: float, start: float, optimum: float) -> float:
    gap = optimum - start
    return 100 * (bound - start) / gap if gap > 1e-6 else 0.0


@cache
def lp_bound(name: str) -> float:
    known = known_values()[name]["lp_bound"]
    return float(known) if known else cut_public(name, max_rounds=0).bounds[0]


def public_closed(name: str, bound: float | str) -> float:
    return closed(float(bound), lp_bound(name), float(known_values()[name]["objective"]))


def cut(model: highspy.Highs, optimum: float, **options: Any) -> exactlift.Strengthening:
    result = exactlift.strengthen(model, **{"method": "exact", "time_limit": SECONDS, **options})
    highest = max(result.bounds, default=optimum)
    if result.outcome == "infeasible" or highest > optimum + 1e-6 * max(1, abs(optimum)):
        raise SystemExit(f"the bound {highest} ({result.outcome}) passes the optimum {optimum}")
    return result


def cut_public(name: str, **options: Any) -> exactlift.Strengthening:
    return cut(read_public(name), float(known_values()[name]["objective"]), **options)


def print_shares(header: list[str], lines: list[list[Any]]) -> None:
    shown = [[f"{c:z.1f}" if isinstance(c, float) else c for c in line] for line in lines]
    print_table("Root gap closed, %", header, shown)


def peers() -> None:
    lines: list[list[Any]] = []
    for name, line in known_values().items():
        if line["cgl_cover_bound"]:
            ours = [cut_public(name, method=m).bounds[-1] for m in ("cover", "auto", "exact")]
            bounds: Any = (
                line["cgl_cover_bound"],
                line["scip_cover_bound"],
                *ours,
                line["closure_bound"],
            )
            lines.append([name, *(public_closed(name, bound) for bound in bounds)])
    lines.append(["mean", *map(statistics.mean, list(zip(*lines, strict=True))[1:])])
    header = ["Model", "Cgl", "SCIP", "`cover`", "`auto`", "`exact`", "Closure"]
    print_shares(header, lines)


def closure() -> None:
    names = [name for name, line in known_values().items() if line["closure_bound"]]
    results = {name: cut_public(name) for name in names}
    short = [
        name
        for name, result in results.items()
        if public_closed(name, result.bounds[-1])
        < public_closed(name, known_values()[name]["closure_bound"]) - NEAR
    ]
    separation = sum(result.stats.seconds for result in results.values())
    lp = sum(result.lp_seconds for result in results.values())
    print(f"\n{len(names) - len(short)} of {len(names)} models reach their closure; short: {short}")
    print(f"Separation {separation:.2f} s, LP solves {lp:.2f} s")


def validity() -> None:
    """`cut` ends the run at a bound that passes an optimum."""
    results = [cut_public(name, time_limit=2, groups=True, totals=True) for name in known_values()]
    results += [cut_public(name, time_limit=2) for name in known_values()]
    with_cuts = sum(result.rounds > 0 for result in results)
    print(f"\nNo bound passes the best known value in {len(results)} runs; {with_cuts} had cuts")


def _compare(option: str, public: str, generated: dict[str, Callable[[], highspy.Highs]]) -> None:
    lines: list[list[object]] = []
    for name in public.split():
        bounds = [cut_public(name, **{option: on}).bounds[-1] for on in (False, True)]
        known = known_values()[name]["closure_bound"]
        shares = [public_closed(name, bound) for bound in bounds]
        lines.append([name, *shares, public_closed(name, known) if known else ""])
    for name, make in generated.items():
        model = make()
        model.setOptionValue("mip_rel_gap", 0)
        model.run()
        optimum = model.getObjectiveValue()
        runs = [cut(make(), optimum, **{option: on}).bounds for on in (False, True)]
        lines.append([name, *(closed(run[-1], run[0], optimum) for run in runs), ""])
    print_shares(["Model", "Without", f"With {option}", "Closure"], lines)


def groups() -> None:
    models = {
        f"MGAP {kind} 4x20x{levels}": partial(multilevel_assignment, kind, 4, 20, levels)
        for kind in "ce"
        for levels in (3, 5)
    }
    _compare("groups", "p0033 lseu p0548 p2756 harp2 mitre", {**models})


def totals() -> None:
    _compare("totals", "diaz01 diaz05 diaz07 diaz11 diaz13 diaz17 diaz19 holmberg25 khb05250", {})


def integers() -> None:
    sizes = (4, 10), (5, 10), (6, 12)
    models = {f"cutting stock {p}x{r}": partial(cutting_stock, p, r, 1) for p, r in sizes}
    _compare("integers", "gt2", {**models})


if __name__ == "__main__":
    parts = {part.__name__: part for part in (peers, closure, groups, totals, integers, validity)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, help="by default all")
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()

"""How many models of each public family are proved, and how near the others come."""

import argparse
from typing import Any

from bench.common.data import RESULTS, families, known_values
from bench.common.runner import run_all
from bench.common.tables import geometric_mean, print_table
from bench.search.timed import known, timed_search


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for each model")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--models", nargs="+", help="only these")
    parser.add_argument("--workers", type=int, default=1, help="searches at a time")


def summary(family: str, results: list[dict[str, Any]]) -> list[object]:
    times = [result["seconds"] for result in results if result["status"] == "optimal"]
    spread = [geometric_mean(times), max(times)] if times else ["", ""]
    return [family, f"{len(times)} of {len(results)}", *spread]


def distance(name: str, result: dict[str, Any]) -> list[object]:
    best, found = known(name), result["objective"]
    return [
        name,
        f"{best:g} ({known_values()[name]['status']})",
        "" if found is None else f"{found:g}",
        f"{result['bound']:g}",
        "" if found is None else f"{(found - best) / abs(best):.3%}",
    ]


def main(options: argparse.Namespace) -> None:
    chosen = {
        family: [name for name in names if name in (options.models or names)]
        for family, names in families().items()
    }
    settings = options.limit, options.threads
    jobs = [(name, *settings) for names in chosen.values() for name in names]
    results = run_all(timed_search, jobs, RESULTS / "search.jsonl", options.workers)
    by_name = {job[0]: results[job] or {} for job in jobs}
    print_table(
        f"Proved within {options.limit:g} s",
        ["Family", "Proved", "Mean, s", "Longest, s"],
        (summary(family, [by_name[n] for n in names]) for family, names in chosen.items() if names),
    )
    print_table(
        "Unfinished",
        ["Model", "Best known", "Our solution", "Our bound", "Solution above the best known"],
        (
            distance(name, result)
            for name, result in by_name.items()
            if result["status"] != "optimal"
        ),
    )

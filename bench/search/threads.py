"""The speed-up of two threads over one. Nothing else should run meanwhile."""

import argparse
import math

from bench.common.data import RESULTS
from bench.common.runner import run_all
from bench.common.tables import geometric_mean, print_table
from bench.search.timed import timed_search

LIMIT = 120.0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", nargs="+", help="public models that one thread finishes")


def main(options: argparse.Namespace) -> None:
    jobs = [(name, LIMIT, threads) for name in options.models for threads in (1, 2)]
    results = run_all(timed_search, jobs, RESULTS / "search_threads.jsonl", workers=1)
    seconds = {
        job: result["seconds"] if result and result["status"] == "optimal" else math.nan
        for job, result in results.items()
    }
    pairs = {name: (seconds[name, LIMIT, 1], seconds[name, LIMIT, 2]) for name in options.models}
    lines = [[name, one, two, one / two] for name, (one, two) in pairs.items()]
    lines.append(["geometric mean", "", "", geometric_mean(a / b for a, b in pairs.values())])
    print_table("Seconds", ["Model", "One thread", "Two threads", "Speed-up"], lines)

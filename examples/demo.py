"""Solves an assignment, a packing and a location model with exactlift, and then with HiGHS alone.

Run this file with a folder for the models, and the seconds that HiGHS may take for each.
"""

import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

import hard_assignment
from assignment import as_lp

Terms = Iterable[tuple[int, str]]


def total(terms: Terms) -> str:
    words = [f"{number:+} {name}" for number, name in terms]
    return "\n   ".join(" ".join(words[at : at + 7]) for at in range(0, len(words), 7))


def with_openings(
    place: str, job: str, sizes: list[int], capacities: list[int], prices: list[int], costs: Terms
) -> str:
    """In LP format. Each job goes to one place, and a place holds nothing unless it is paid for."""
    places, jobs = range(len(capacities)), range(len(sizes))
    openings = [(prices[p], f"open_{p}") for p in places]
    lines = ["Minimize", f" cost: {total([*openings, *costs])}", "Subject To"]
    for p in places:
        load = [(sizes[j], f"x_{p}_{j}") for j in jobs]
        lines.append(f" {place}_{p}: {total([*load, (-capacities[p], f'open_{p}')])} <= 0")
    lines += [f" {job}_{j}: {total((1, f'x_{p}_{j}') for p in places)} = 1" for j in jobs]
    lines += ["Binary", *(f" open_{p}" for p in places)]
    lines += [f" x_{p}_{j}" for p in places for j in jobs]
    return "\n".join([*lines, "End", ""])


def packing() -> str:
    sizes = np.random.default_rng(1).integers(200, 500, 120).tolist()
    return with_openings("truck", "pallet", sizes, [1000] * 50, [1] * 50, [])


def location() -> str:
    random = np.random.default_rng(1)
    sites, customers = random.random((30, 1, 2)), random.random((150, 2))
    demands, capacities = random.integers(5, 36, 150), random.integers(150, 450, 30)
    prices = (random.integers(100, 111, 30) * np.sqrt(capacities)).astype(int)
    costs = (10 * demands * np.linalg.norm(sites - customers, axis=2)).round().astype(int)
    terms = [(cost, f"x_{s}_{c}") for (s, c), cost in np.ndenumerate(costs)]
    lists = demands.tolist(), capacities.tolist(), prices.tolist()
    return with_openings("site", "customer", *lists, terms)


MODELS: dict[str, tuple[str, Callable[[], str]]] = {
    "assignment": (
        "Give each of 100 jobs to one of 5 agents, at the least total cost.",
        lambda: as_lp(*hard_assignment.generate()),
    ),
    "packing": ("Load 120 pallets on as few trucks as possible.", packing),
    "location": ("Open some of 30 sites, and serve each of 150 customers from one.", location),
}


def solve(path: Path, *options: str) -> list[str]:
    """Shows the command and its report, and returns the main lines of that."""
    arguments = ["solve", str(path), "--solver", "highs", *options]
    print("\n$ exactlift", *arguments, flush=True)
    report = subprocess.check_output([sys.executable, "-m", "exactlift", *arguments], text=True)
    print(report, end="")
    facts = dict(line.split(maxsplit=1) for line in report.partition("\n\n")[0].splitlines())
    return [facts[name] for name in ("status", "objective", "gap", "seconds")]


def main(folder: str = ".", seconds: str = "10") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    summary = [["model", "solved by", "status", "objective", "gap", "seconds"]]
    for name, (task, text) in MODELS.items():
        path = Path(folder, f"{name}.lp")
        path.write_text(text())
        print(f"\n== {name.capitalize()}. {task}")
        summary.append([name, "exactlift", *solve(path, *["--loads"] * (name == "assignment"))])
        print(f"\nThe same with the solver HiGHS alone, for at most {seconds} s:", end="")
        summary.append(["", "HiGHS alone", *solve(path, "--cuts", "off", "--time-limit", seconds)])
    print("\n== Summary\n")
    for line in summary:
        print("".join(f"{cell:13}" for cell in line).rstrip())


if __name__ == "__main__":
    main(*sys.argv[1:])

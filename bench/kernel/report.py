"""Tables and plots from the kernel benchmark."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import nnls

from bench.common.tables import geometric_mean, print_table

# Seconds for 1000 rows, so milliseconds per row, of DL, DL-R, DP and DP-R at lambda = 0.6, from
# the tables of section 4.1 in Wang, Chen and Dai (Xeon Gold 6140).
_PUBLISHED = {
    (100, 10**3): (0.06, 0.05, 0.75, 0.64),
    (100, 10**6): (0.05, 0.05, 751.18, 651.35),
    (1000, 10**3): (4.28, 3.63, 6.96, 6.36),
    (1000, 10**4): (5.21, 2.82, 77.00, 65.22),
    (1000, 10**6): (5.45, 3.65, 7827.01, 7032.14),
    (2000, 10**3): (20.23, 16.97, 16.77, 14.85),
    (3000, 10**5): (45.44, 29.26, 2296.17, 2056.88),
    (5000, 10**4): (119.82, 100.10, 360.98, 336.73),
    (5000, 10**6): (131.54, 96.49, 39249.12, 36360.91),
}
_PAPER_SETTINGS = ("list-whole", "list", "array-whole", "array")
_SHOWN = ("scalar-list", "scalar-table", "list", "array", "table", "auto")


@dataclass(frozen=True)
class Result:
    family: str
    n: int
    b: int
    parameter: float
    rows: int
    times: dict[str, float]
    """Microseconds per row, by contender."""
    sampled: dict[str, int]
    """The contenders that were timed on fewer rows, and on how many."""

    def best_engine(self) -> float:
        ours = ("list", "array", "table")
        return min(time for name, time in self.times.items() if name.startswith(ours))

    def best_baseline(self) -> float:
        return min(self.times["scalar-list"], self.times["scalar-table"])

    def show(self, name: str) -> str:
        if name not in self.times:
            return "refused"
        return f"{self.times[name]:,.1f}" + "*" * (name in self.sampled)

    def label(self) -> str:
        return f"{self.family}, n = {self.n}, b = {self.b:.0e}, {self.parameter:g}"


def report(results: list[Result], plots: Path) -> None:
    main_grid = [r for r in results if r.family == "paper" and r.parameter == 0.6]
    _print_targets(results, [r for r in main_grid if r.n >= 1000])
    print_table(
        "Milliseconds per row at lambda = 0.6: published / here",
        ["n", "b", "DL", "DL-R", "DP", "DP-R", "auto"],
        (_beside_the_paper(r) for r in main_grid if (r.n, r.b) in _PUBLISHED),
    )
    for family in ("paper", "short", "heavy"):
        names = [*_SHOWN, "list-whole", "array-whole"]
        print_table(
            f"Microseconds per row, {family} family (* timed on a sample of the rows)",
            ["n", "b", "parameter", *names],
            (
                [r.n, f"{r.b:.0e}", f"{r.parameter:g}"] + [r.show(name) for name in names]
                for r in results
                if r.family == family
            ),
        )
    print_fit([r for r in results if r.family == "heavy"])
    paper = [r for r in results if r.family == "paper"]
    figure = Figure(figsize=(12, 4), layout="constrained")
    panels: list[tuple[str, str, Callable[[Result], float], list[Result]]] = [
        ("n", "b = 1e5, lambda = 0.6", lambda r: r.n, [r for r in main_grid if r.b == 10**5]),
        ("b", "n = 1000, lambda = 0.6", lambda r: r.b, [r for r in main_grid if r.n == 1000]),
        (
            "lambda",
            "n = 3000, b = 1e4",
            lambda r: r.parameter,
            [r for r in paper if (r.n, r.b) == (3000, 10**4)],
        ),
    ]
    for axes, (label, title, key, shown) in zip(figure.subplots(1, 3), panels, strict=True):
        shown.sort(key=key)
        for name in _SHOWN:
            style = "--" if name.startswith("scalar") else "-"
            axes.loglog(
                list(map(key, shown)), [r.times[name] for r in shown], f".{style}", label=name
            )
        axes.set(xlabel=label, ylabel="microseconds per row", title=title)
        axes.grid(alpha=0.3)
    figure.axes[0].legend()
    figure.savefig(plots / "kernel.png", dpi=90)


def print_fit(results: list[Result]) -> None:
    """Least squares on the relative error of: time = items * fixed cost + size * unit cost."""
    lines = []
    for engine, unit in (("list", "state"), ("table", "byte"), ("array", "byte")):
        cells = [r.times for r in results if f"{engine}-whole" in r.times]
        work = np.array([[times["work-items"], times[f"work-{engine}"]] for times in cells])
        nanoseconds = np.array([[1e3 * times[f"{engine}-whole"]] for times in cells])
        (fixed, each), _ = nnls(work / nanoseconds, np.ones(len(cells)))
        lines.append([engine, fixed, each, unit])
    print_table("The cost model's fit", ["Engine", "ns per item", "plus ns", "per"], lines)


def _beside_the_paper(result: Result) -> list[object]:
    pairs = zip(_PUBLISHED[result.n, result.b], _PAPER_SETTINGS, strict=True)
    cells = [f"{published:g} / {result.times[name] / 1000:.3g}" for published, name in pairs]
    return [result.n, f"{result.b:.0e}", *cells, result.times["auto"] / 1000]


def _print_targets(results: list[Result], large: list[Result]) -> None:
    def mean_ratio(slow: str, fast: str) -> float:
        return geometric_mean(r.times[slow] / r.times[fast] for r in large)

    print_table(
        "Speed-up: geometric mean over n from 1000 to 5000 and all b, at lambda = 0.6",
        ["Contender", "over scalar-list", "over scalar-table"],
        (
            [name, mean_ratio("scalar-list", name), mean_ratio("scalar-table", name)]
            for name in ("auto", "python", "table", "list")
        ),
    )
    ratios: dict[str, tuple[Callable[[Result], float], list[Result]]] = {
        "the better baseline": (Result.best_baseline, results),
        "our best engine": (Result.best_engine, results),
        "sorting 50 weights": (lambda r: r.times["sort"], [r for r in results if r.n == 50]),
    }
    lines = []
    for name, (other, cells) in ratios.items():
        ratio, label = max((r.times["auto"] / other(r), r.label()) for r in cells)
        lines.append([name, ratio, label])
    print_table("The worst cell for auto", ["Time relative to", "Ratio", "Cell"], lines)
    losses = [r.label() for r in results if r.times["auto"] > r.best_baseline()]
    print(f"\nauto is slower than a baseline in {len(losses)} of {len(results)} cells: {losses}")

"""What `attach` costs on models that it cannot cut.

No row is added, so the solver takes the same path, and the cost is our share of one solve. That is
far smaller than the noise between two solves.
"""

import math
import time
from collections.abc import Callable
from functools import partial

import highspy

import exactlift
from bench.common.data import read_public
from bench.common.generated import independent_set, set_cover
from bench.common.tables import print_table
from exactlift._advice.task import Task
from exactlift._solvers.backend import Backend, SolverSettings
from exactlift._solvers.highs.read import read_highs
from exactlift._solvers.table import SOLVERS

MODELS: dict[str, Callable[[], highspy.Highs]] = {
    "flugpl": partial(read_public, "flugpl"),
    "gt2": partial(read_public, "gt2"),
    "generated set cover, 300 by 1000": partial(set_cover, 300, 1000, 50),
    "generated independent set, 150 nodes": partial(independent_set, 150, 900),
}


def measure(solver: str, model: highspy.Highs) -> tuple[float, float]:
    """Returns our seconds, and those of the whole solve."""
    backend: Backend = SOLVERS[solver].module("load")
    loaded = backend.load(Task(*read_highs(model)), SolverSettings())
    start = time.perf_counter()
    attachment = exactlift.attach(loaded)
    attaching = time.perf_counter() - start
    outcome = backend.run(loaded, math.inf)
    seconds = time.perf_counter() - start
    if outcome.status != "optimal" or attachment.stats.usable_rows:
        raise SystemExit(f"{solver} ended with {outcome} and {attachment.stats}")
    return attaching + attachment.stats.seconds, seconds


def main() -> None:
    for solver in SOLVERS:
        measure(solver, set_cover(2, 4, 2))  # imports the adapter
    lines = []
    for name, make in MODELS.items():
        times = [measure(solver, make()) for solver in SOLVERS]
        cells = [f"{100 * ours / whole:.2f}% of {whole:.2g} s" for ours, whole in times]
        lines.append([name, make().getNumNz(), *cells])
    titles = [solver.title for solver in SOLVERS.values()]
    print_table("Our share of the solve", ["Model", "Nonzeros", *titles], lines)


if __name__ == "__main__":
    main()

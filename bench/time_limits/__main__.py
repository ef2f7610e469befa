"""By how much each solver overruns its time limit, alone and with `attach`.

The times are on the wall clock, as the limits are, so run it on a quiet machine.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import exactlift
from bench.common.data import read_task
from bench.common.runner import run_all
from bench.common.solving import import_solvers
from bench.common.tables import print_table
from exactlift._solvers.backend import Backend, SolverSettings
from exactlift._solvers.table import SOLVERS

MODELS = "d10200", "d201600", "p40100-14", "mknapcb2-00"
LIMITS = 0.1, 0.3, 1.0, 3.0


def overrun(solver: str, name: str, limit: float, is_attached: bool) -> dict[str, Any]:
    backend: Backend = SOLVERS[solver].module("load")
    model = backend.load(read_task(name), SolverSettings())
    if is_attached:
        exactlift.attach(model)
    start = time.monotonic()
    backend.run(model, limit)
    return {"seconds": time.monotonic() - start - limit}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--models", nargs="+", default=MODELS)
    options = parser.parse_args()
    import_solvers(*options.solvers)
    pairs = [(solver, name) for solver in options.solvers for name in options.models]
    jobs = [(*pair, limit, on) for pair in pairs for limit in LIMITS for on in (False, True)]
    with tempfile.TemporaryDirectory() as folder:
        results = run_all(overrun, jobs, Path(folder) / "results", 1)

    def cell(*job: object) -> str:
        return " / ".join(f"{(results[*job, on] or {})['seconds']:.2f}" for on in (False, True))

    lines = [[*pair, *(cell(*pair, limit) for limit in LIMITS)] for pair in pairs]
    header = ["Solver", "Model", *(f"{limit:g} s" for limit in LIMITS)]
    print_table("Seconds past the limit, alone / attached", header, lines)


if __name__ == "__main__":
    main()

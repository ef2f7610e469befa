"""What `exactlift solve` prints."""

from typing import Any

from exactlift import simd_path
from exactlift._advice.advice import Progress
from exactlift._base.text import text_table
from exactlift._cli.common import describe_rows, format_gap
from exactlift._model import Objective
from exactlift._search.plan import HEADER, as_rows
from exactlift._solvers.solve import Answer
from exactlift._solvers.table import Solver

_ITEMS_SHOWN = 12


def json_fields(
    answer: Answer, solver: Solver, objective: Objective, seconds: float
) -> dict[str, Any]:
    result = answer.result
    return {
        "status": result.status,
        "sense": "max" if objective.maximise else "min",
        "objective": result.objective,
        "bound": result.bound,
        "gap": Progress(result.objective, result.bound).gap,
        "proved_by": answer.proved_by,
        "nodes": result.nodes,
        "solver": solver.name,
        "cuts": answer.stats.cuts,
        "seconds": seconds,
        "separation_seconds": answer.stats.seconds,
        "simd": simd_path(),
    }


def plan_fields(answer: Answer) -> dict[str, Any]:
    """Apart from the others, since the loads take a pass over the model."""
    outcome, search = answer.outcome, answer.search
    is_declined = search is not None and search.status == "declined"
    return {
        "reason": outcome.reason if is_declined or outcome.status == "infeasible" else "",
        "structure": outcome.structure,
        "loads": [
            {"name": load.name, "used": load.used, "capacity": load.capacity}
            for load in outcome.loads
        ],
    }


def loads_table(answer: Answer) -> str:
    if loads := answer.outcome.loads:
        return text_table(HEADER, as_rows(loads, _ITEMS_SHOWN))
    lack = "there is no solution" if answer.x is None else "no constraint is a capacity"
    return f"no loads, because {lack}"


def report_lines(fields: dict[str, Any], answer: Answer) -> dict[str, object]:
    outcome = answer.outcome
    lines: dict[str, object] = {
        "status": fields["status"],
        **({"reason": outcome.reason} if outcome.status == "infeasible" else {}),
        "sense": "maximise" if fields["sense"] == "max" else "minimise",
        "objective": fields["objective"],
        "bound": fields["bound"],
        "gap": format_gap(fields["gap"]),
        "proved by": fields["proved_by"] or "nobody",
        "nodes": fields["nodes"],
        "seconds": f"{fields['seconds']:.2f}",
    }
    search, stats = answer.search, answer.stats
    if search is not None and search.status == "declined":
        lines["structure"] = f"no search, because {search.reason}"
    elif outcome.structure:
        lines["structure"] = outcome.structure
    if answer.used_solver:
        lines["solver"] = fields["solver"]
    if stats.usable_rows or stats.skipped:
        lines["cuts"] = f"{stats.cuts}, in {stats.seconds:.2f} s on the {fields['simd']} path"
        lines["constraints"] = describe_rows(stats)
    return lines

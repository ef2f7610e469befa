"""The loads and the messages have the names that the model has in its tool."""

import importlib
import pickle

import numpy as np
import pytest

import exactlift

JOBS, MACHINES = ["cut", "weld", "paint", "pack"], ["north", "south"]
HOURS = np.array([[4, 5, 3, 6], [5, 4, 6, 3]])
COSTS = np.array([[1, 2, 3, 9], [2, 8, 9, 1]])
ROOM = 8
"""The best plan has weld and paint in the north."""


def with_pulp(is_scip, hours):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem()
    new = getattr(model, "add_variable", pulp.LpVariable)
    x = np.array([[new(f"{job}_{at}", cat="Binary") for job in JOBS] for at in MACHINES])
    model += pulp.lpDot(COSTS.ravel().tolist(), x.ravel().tolist())
    for job, column in zip(JOBS, x.T, strict=True):
        model += pulp.lpSum(column.tolist()) == 1, f"do_{job}"
    for machine, weights, row in zip(MACHINES, hours, x, strict=True):
        model += pulp.lpDot(weights.tolist(), row.tolist()) <= ROOM, machine
    adapter = exactlift.adapters.pulp
    model.solve(solver := (adapter.ScipSolver if is_scip else adapter.Solver)(msg=False))
    return solver.outcome


def with_pyomo(is_scip, hours):
    pyo = pytest.importorskip("pyomo.environ")
    importlib.import_module("exactlift.adapters.pyomo")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(JOBS, MACHINES, domain=pyo.Binary)
    x = np.array([[model.x[job, at] for job in JOBS] for at in MACHINES])
    model.cost = pyo.Objective(expr=(COSTS * x).sum())
    model.spare = pyo.Constraint(expr=x.sum() <= 9)
    model.do = pyo.Constraint(JOBS, rule=lambda _, job: x[:, JOBS.index(job)].sum() == 1)
    loads = dict(zip(MACHINES, (hours * x).sum(axis=1), strict=True))
    model.room = pyo.Constraint(MACHINES, rule=lambda _, at: loads[at] <= ROOM)
    solver = pyo.SolverFactory("exactlift_scip" if is_scip else "exactlift")
    solver.solve(model, load_solutions=False)
    model.spare.deactivate()  # the rows that HiGHS has kept move up
    solver.solve(model, load_solutions=False)
    return solver.outcome


def with_cvxpy(is_scip, hours):
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(hours.shape, "x", boolean=True)
    room = cp.sum(cp.multiply(hours, x), axis=1) <= ROOM
    rows = [0 * x[0] <= 1, room.set_label("room"), cp.sum(x, axis=0) == 1]
    adapter = exactlift.adapters.cvxpy
    solver = adapter.ScipSolver() if is_scip else adapter.Solver()
    cp.Problem(cp.Minimize(cp.sum(cp.multiply(COSTS, x))), rows).solve(solver=solver)
    return solver.outcome


NAMES = {
    with_pulp: ("north", {"weld_north", "paint_north"}, "do_weld"),
    with_pyomo: ("room[north]", {"x[weld,north]", "x[paint,north]"}, "do[weld]"),
    with_cvxpy: ("room[0]", {"x[0,1]", "x[0,2]"}, "constraints[2][1]"),
}


@pytest.fixture(params=[False, True], ids=["highs", "scip"])
def is_scip(request):
    if request.param:
        pytest.importorskip("pyscipopt")
    return request.param


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("solve", NAMES)
def test_loads_and_reasons(solve, is_scip):
    north, its_items, weld = NAMES[solve]
    outcome = solve(is_scip, HOURS)
    for shown in (outcome, pickle.loads(pickle.dumps(outcome))):
        load = shown.loads[0]
        assert (len(shown.loads), load.name, load.used, set(load.items)) == (2, north, 8, its_items)
    outcome = solve(is_scip, HOURS * [1, 10, 1, 1])
    assert (outcome.status, f"'{weld}'" in outcome.reason) == ("infeasible", True), outcome.reason

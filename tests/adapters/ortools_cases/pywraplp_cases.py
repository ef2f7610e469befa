"""`solve(solver)` against `solver.Solve()`, with each of the solvers that OR-Tools brings."""

import dataclasses
import inspect
import itertools
import math
import os
import signal
import sys
import threading
from pathlib import Path

import pytest
from ortools.linear_solver import linear_solver_pb2, pywraplp

import exactlift
import hard_assignment
import ortools_pywraplp as examples
from exactlift.adapters.ortools import solve

sys.path.insert(0, str(Path(__file__).parents[1]))
import tool_problems
from tool_problems import FINISHED, PROVED_BY_SEARCH

pytestmark = pytest.mark.filterwarnings("error")
each_backend = pytest.mark.parametrize("backend", ["SCIP", "CBC", "SAT", "HIGHS"])
Solver = pywraplp.Solver
SMALL = tool_problems.assignment(3, 12, capacities=[75] * 3)


def build(problem, backend="SCIP"):
    solver = Solver.CreateSolver(backend)
    objective = solver.Objective()
    for cost, upper, integer in problem.columns():
        variable = solver.Var(0, math.inf if upper is None else upper, integer, "")
        objective.SetCoefficient(variable, cost)
    objective.SetOffset(problem.constant)
    objective.SetOptimizationDirection(problem.maximise)
    for terms, rhs, is_equation in problem.rows():
        row = solver.Constraint(rhs if is_equation else -math.inf, rhs)
        for column, coefficient in terms:
            row.SetCoefficient(solver.variable(column), coefficient)
    return solver


def exported(solver):
    model = linear_solver_pb2.MPModelProto()
    solver.ExportModelToProto(model)
    for row in model.constraint:  # the order of a row's terms is that of a hash table
        terms = sorted(zip(row.var_index, row.coefficient, strict=True))
        row.var_index[:], row.coefficient[:] = [t[0] for t in terms], [t[1] for t in terms]
    return model


def solved(solver, **keywords):
    before = exported(solver)
    status = solve(solver, **keywords)
    assert exported(solver) == before
    return status


def values(solver):
    return [variable.solution_value() for variable in solver.variables()]


def exactly(solver):
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    return solver.Solve(parameters)


def test_names_and_signatures():
    assert exactlift.adapters.ortools.__all__ == ["CpSolver", "solve"]
    parameters = inspect.signature(solve).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == "(solver, *, time_limit=None, gap=None)"


@pytest.mark.parametrize(
    ("name", "backend"),
    [
        *itertools.product(FINISHED, ["SCIP"]),
        *itertools.product(["maximised", "infeasible"], ["CBC", "SAT", "HIGHS"]),
        ("with overtime", "SAT"),
    ],
)
@pytest.mark.usefixtures("long_turns")
def test_it_ends_as_the_solver_alone(name, backend, capfd):
    problem = FINISHED[name]
    ours, theirs = build(problem, backend), build(problem, backend)
    status = exactly(theirs)
    noise = capfd.readouterr().err
    assert solved(ours, gap=0) == status
    assert noise or not capfd.readouterr().err
    if status == Solver.OPTIMAL:
        value = ours.Objective().Value()
        assert value == pytest.approx(theirs.Objective().Value())
        assert value == pytest.approx(problem.value_at(values(ours)))
        assert ours.VerifySolution(1e-6, True)
    if name in PROVED_BY_SEARCH:
        assert (ours.outcome.status, ours.outcome.reason) == ("optimal", "")
        assert ours.Objective().BestBound() == value
        assert ours.nodes() <= 1


@each_backend
@pytest.mark.usefixtures("long_turns")
def test_a_proof_of_infeasibility_leaves_no_earlier_solution(backend):
    solver, response = build(SMALL, backend), linear_solver_pb2.MPSolutionResponse()
    assert solved(solver) == Solver.OPTIMAL
    for capacity in solver.constraints()[-3:]:
        capacity.SetUb(25)
    assert solved(solver) == Solver.INFEASIBLE
    solver.FillSolutionResponseProto(response)
    assert (response.status, response.variable_value) == (linear_solver_pb2.MPSOLVER_INFEASIBLE, [])
    assert (solver.outcome.status, solver.Solve()) == ("infeasible", Solver.INFEASIBLE)


def test_an_lp_solver_still_solves_the_relaxation_and_has_its_duals():
    ours, theirs = (build(SMALL, "GLOP") for _ in range(2))
    assert solved(ours) == theirs.Solve() == Solver.OPTIMAL
    assert "ignores that variables are integers" in ours.outcome.reason
    assert values(ours) == values(theirs)
    assert ours.constraint(0).dual_value() == theirs.constraint(0).dual_value() != 0


def test_bop_is_left_alone():
    solver = build(tool_problems.assignment(2, 4, capacities=[40, 40]), "BOP")
    assert (solved(solver), solver.outcome.status) == (Solver.OPTIMAL, "declined")


@pytest.mark.usefixtures("long_turns")
def test_loads_and_reasons_have_the_models_names():
    solver = examples.assignment([[1, 2, 3], [2, 1, 1]], [[3, 4, 5], [4, 5, 6]], [10, 10])
    solve(solver)
    assert list(solver.outcome.loads[1].items) == ["x[1,2]"]
    assert "auto_c" not in solver.outcome.loads[1].name
    heavy = solver.BoolVar("heavy")
    solver.constraint(0).SetCoefficient(heavy, 50)
    solver.Add(heavy + 0 == 1, "piano")
    assert solve(solver) == Solver.INFEASIBLE
    assert "piano" in solver.outcome.reason


def test_an_indicator_constraint_is_the_solvers_alone():
    model = exported(build(SMALL))
    indicator = model.general_constraint.add().indicator_constraint
    indicator.var_index, indicator.var_value = 0, 0
    indicator.constraint.var_index[:], indicator.constraint.coefficient[:] = [1, 2, 3], [1, 1, 1]
    indicator.constraint.lower_bound = 3
    ours, theirs = Solver.CreateSolver("SCIP"), Solver.CreateSolver("SCIP")
    assert ours.LoadModelFromProto(model) == theirs.LoadModelFromProto(model) == ""
    assert solved(ours, gap=0) == exactly(theirs) == Solver.OPTIMAL
    assert ours.Objective().Value() == pytest.approx(theirs.Objective().Value())
    assert ours.outcome.reason == "the model has constraints that are not linear"


@pytest.mark.parametrize("cost", [math.nan, math.inf, 1e30])
def test_numbers_that_the_solver_refuses(cost):
    ours, theirs = (build(SMALL, "SAT") for _ in range(2))
    for solver in ours, theirs:
        solver.Objective().SetCoefficient(solver.variable(0), cost)
    assert solve(ours) == theirs.Solve() != Solver.OPTIMAL


@each_backend
def test_both_ways_of_solving_go_on_from_each_other(backend):
    ours, theirs = (build(SMALL, backend) for _ in range(2))
    for run in solved, solved, exactly, solved, exactly:
        assert run(ours) == exactly(theirs) == Solver.OPTIMAL
        assert ours.Objective().Value() == pytest.approx(theirs.Objective().Value())
        chosen = values(ours).index(1)
        for solver in ours, theirs:
            solver.variable(chosen).SetUb(0)
    assert solved(ours) == solved(ours) == exactly(ours) == Solver.OPTIMAL


@pytest.mark.parametrize("backend", ["SCIP", "SAT"])
def test_the_users_hint_is_the_searchs_start_and_stays(backend):
    problem = tool_problems.market_split(slack=False)
    start = [1 - at % 2 for at in range(60)]
    solver = build(dataclasses.replace(problem, rhs=problem.matrix @ start), backend)
    solver.SetHint(solver.variables(), start)
    assert solved(solver, time_limit=0.2) in (Solver.FEASIBLE, Solver.OPTIMAL)
    assert values(solver) == solver.outcome.x.tolist() == start


@each_backend
def test_a_time_limit_leaves_the_best_solution_and_a_true_bound(backend):
    problem = tool_problems.hard_to_prove()
    solver = build(problem, backend)
    assert solved(solver, time_limit=0.5) == Solver.FEASIBLE
    value, bound = solver.Objective().Value(), solver.Objective().BestBound()
    assert value == pytest.approx(problem.value_at(values(solver)))
    assert solver.outcome.bound <= bound < value <= solver.outcome.objective + 1e-6


@pytest.mark.parametrize("backend", ["SCIP", "CBC", "SAT"])
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_with_no_solution(backend, seconds):
    """As each solver alone ends, except that CBC, with next to no time, may say infeasible."""
    solver = build(tool_problems.market_split(slack=False), backend)
    assert solved(solver, time_limit=seconds) == Solver.NOT_SOLVED


def test_the_solvers_own_time_limit_ends_the_search_too():
    solver = build(tool_problems.hard_to_prove())
    solver.SetTimeLimit(100)
    assert solved(solver) == Solver.FEASIBLE


@pytest.mark.usefixtures("long_turns")
def test_a_gap_counts_as_optimal_and_stays_visible():
    solver = build(tool_problems.hard_to_prove())
    assert solved(solver, gap=0.2) == Solver.OPTIMAL
    value = solver.Objective().Value()
    assert 0 < value - solver.Objective().BestBound() <= 0.2 * value


@pytest.mark.parametrize("backend", ["SCIP", "CBC", "SAT"])
@pytest.mark.usefixtures("short_turns")
def test_a_proof_that_takes_longer_than_the_first_turn(backend):
    """It stops the solver, or comes before one that cannot be stopped."""
    solver = examples.assignment(*(part.tolist() for part in hard_assignment.generate()), backend)
    assert solved(solver, gap=0) == Solver.OPTIMAL
    assert (solver.outcome.status, solver.outcome.reason) == ("optimal", "")
    assert solver.Objective().Value() == solver.Objective().BestBound() == 6322


@pytest.mark.parametrize("delay", [0.05, 0.7])
def test_ctrl_c_ends_the_solve_as_it_does_in_scip(delay):
    solver = build(tool_problems.hard_to_prove())
    threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
    assert solve(solver) in (Solver.FEASIBLE, Solver.NOT_SOLVED)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"time_limit": -1}, ValueError, "time_limit is -1"),
        ({"time_limit": "1"}, TypeError, "time_limit is '1'"),
        ({"gap": -0.1}, ValueError, "gap is -0.1"),
        ({"gap": math.nan}, ValueError, "gap is nan"),
    ],
)
def test_bad_arguments_are_named(keywords, error, message):
    with pytest.raises(error, match=message):
        solve(build(SMALL), **keywords)


def test_something_else_than_a_solver_is_refused():
    with pytest.raises(TypeError, match=r"solver is a NoneType; it must be a pywraplp\.Solver"):
        solve(Solver.CreateSolver("no such solver"))

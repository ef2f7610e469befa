import inspect

import numpy as np
import pytest
from tool_problems import (
    FINISHED,
    PROVED_BY_SEARCH,
    WITH_A_VALUE,
    assignment,
    hard_to_prove,
    highs_runs_with,
    market_split,
    no_workers,
    restated,
    with_forbidden_pairs,
)

import exactlift

pulp = pytest.importorskip("pulp")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "error::RuntimeWarning")
Solver = exactlift.adapters.pulp.Solver


@pytest.fixture(params=["highs", "scip"])
def pair(request):
    """The stock solver and ours."""
    if request.param == "highs":
        return pulp.HiGHS, Solver
    pytest.importorskip("pyscipopt")
    return pulp.SCIP_PY, exactlift.adapters.pulp.ScipSolver


def build(problem):
    model = pulp.LpProblem("m", pulp.LpMaximize if problem.maximise else pulp.LpMinimize)
    new = getattr(model, "add_variable", pulp.LpVariable)
    x = [
        new(f"x{j}", 0, upper, "Integer" if integer else "Continuous")
        for j, (_, upper, integer) in enumerate(problem.columns())
    ]
    model += pulp.lpDot(problem.costs.tolist(), x) + problem.constant
    for terms, rhs, is_equation in problem.rows():
        side = pulp.lpSum(a * x[j] for j, a in terms)
        model += side == rhs if is_equation else side <= rhs
    return model, x


def solved(problem, solver):
    model, x = build(problem)
    model.solve(solver)
    return model, [variable.varValue for variable in x]


@pytest.mark.parametrize("case", FINISHED)
def test_ends_as_the_stock_solver(pair, case):
    problem, solver = FINISHED[case], pair[1](msg=False)
    (theirs, _), (ours, x) = solved(problem, pair[0](msg=False)), solved(problem, solver)
    assert (ours.status, ours.sol_status) == (theirs.status, theirs.sol_status)
    if case in WITH_A_VALUE:
        assert problem.value_at(x) == pytest.approx(theirs.objective.value())
    if case in PROVED_BY_SEARCH:
        assert (solver.outcome.status, solver.outcome.reason) == ("optimal", "")
        assert solver.outcome.objective == solver.outcome.bound == ours.objective.value()


@pytest.mark.parametrize("has_solution", [True, False])
def test_a_time_limit_ends_as_in_the_stock_solver(pair, has_solution):
    problem = market_split(slack=has_solution)
    (theirs, _), (ours, x) = (solved(problem, kind(msg=False, timeLimit=0.2)) for kind in pair)
    assert (ours.status, ours.sol_status) == (theirs.status, theirs.sol_status)
    assert (ours.status == pulp.LpStatusOptimal) == has_solution
    if has_solution:
        assert problem.value_at(x) == pytest.approx(ours.objective.value())


def test_an_lp_has_the_stock_reduced_costs():
    def reduced_costs(solver):
        model, x = build(FINISHED["plain LP"])
        model.solve(solver)
        return [variable.dj for variable in x]

    theirs = reduced_costs(pulp.HiGHS(msg=False))
    assert reduced_costs(Solver(msg=False)) == theirs
    assert any(theirs)


def test_mip_false_solves_the_relaxation():
    models = [solved(assignment(), kind(mip=False, msg=False))[0] for kind in (pulp.HiGHS, Solver)]
    values = [model.objective.value() for model in models]
    assert values[0] == pytest.approx(values[1])
    assert values[0] != round(values[0])


def test_a_changed_model_is_solved_afresh(pair):
    def values(solver):
        model, x = build(assignment())
        model.solve(solver)
        first = model.objective.value()
        model += pulp.lpSum(x[:24]) <= 4
        model.solve(solver)
        return first, model.objective.value()

    theirs = values(pair[0](msg=False))
    assert values(pair[1](msg=False)) == pytest.approx(theirs)
    assert theirs[0] < theirs[1]


def test_a_warm_start_is_the_solution_when_there_is_no_time():
    problem = assignment()
    _, best = solved(problem, Solver(msg=False))
    model, x = build(problem)
    for variable, value in zip(x, best, strict=True):
        variable.setInitialValue(round(value))
    model.solve(Solver(msg=False, warmStart=True, timeLimit=0))
    assert model.sol_status != pulp.LpSolutionNoSolutionFound
    assert model.objective.value() == problem.value_at(best)


def test_a_gap_lets_the_search_stop_early():
    solver = Solver(msg=False, gapRel=0.2, timeLimit=60)
    model, _ = solved(hard_to_prove(), solver)
    assert (model.sol_status, solver.outcome.status) == (pulp.LpSolutionOptimal, "optimal")
    assert 0.8 * model.objective.value() <= solver.outcome.bound < model.objective.value()


def test_the_log_goes_where_it_is_asked_to(tmp_path, capfd):
    solved(assignment(), Solver(msg=False, logPath=tmp_path / "log"))
    assert capfd.readouterr() == ("", "")
    assert "exactlift: the search proved" in (tmp_path / "log").read_text()
    solved(assignment(), Solver())
    assert "exactlift: the search proved" in capfd.readouterr().out


def test_attach_options_are_passed_on_and_checked_at_once():
    solver = Solver(msg=False, attach_options={"search": False})
    assert solved(assignment(), solver)[0].status == pulp.LpStatusOptimal
    assert solver.outcome is None
    with pytest.raises(ValueError, match="method"):
        Solver(attach_options={"method": "best"})


def test_a_forbidden_pair_is_left_out():
    problem, solver = with_forbidden_pairs(), Solver(msg=False)
    (_, theirs), (_, ours) = solved(problem, pulp.HiGHS(msg=False)), solved(problem, solver)
    assert problem.value_at(ours) == solver.outcome.objective == problem.value_at(np.round(theirs))


@pytest.mark.parametrize(("scale", "constant"), [(1, 1e11), (1e-8, 0)])
def test_a_poor_start_is_not_taken_for_the_optimum(pair, scale, constant):
    plain = assignment()
    optimum = plain.value_at(solved(plain, pair[0](msg=False))[1])
    model, x = build(restated(scale, constant))
    worst = solved(restated(-1, 0), pair[1](msg=False))[1]
    for variable, value in zip(x, worst, strict=True):
        variable.setInitialValue(value)
    model.solve(pair[1](msg=False, warmStart=True, gapRel=0, gapAbs=0))
    assert plain.value_at([variable.varValue for variable in x]) == pytest.approx(optimum)


def test_every_setting_survives_a_dictionary_a_file_and_a_copy(pair, tmp_path):
    settings = {"msg": False, "timeLimit": 0, "gapRel": 0.25, "gapAbs": np.float32(2), "threads": 1}
    settings |= {"warmStart": True, "maxNodes": 7, "attach_options": {"search": False}}
    solver = pair[1](**settings, logPath=tmp_path / "log")
    expected = {"solver": solver.name, "mip": True, **settings, "logPath": str(tmp_path / "log")}
    solver.toJson(tmp_path / "solver.json")
    twins = (
        pulp.getSolverFromDict(solver.toDict()),
        pulp.getSolverFromJson(tmp_path / "solver.json"),
    )
    for twin in (*twins, solver.copy()):
        assert (type(twin), twin.toDict()) == (pair[1], expected)
        assert solved(assignment(), twin)[0].status == pulp.LpStatusNotSolved
    assert pulp.getSolver(solver.name, msg=False).available()


def test_each_keyword_of_the_usual_solvers_is_taken(pair, tmp_path):
    values = {"mip": True, "msg": False, "timeLimit": 60, "gapRel": 0, "gapAbs": 0, "threads": 1}
    values |= {"presolve": False, "cuts": False, "strong": 5, "options": [], "warmStart": True}
    values |= {"keepFiles": True, "path": "cbc", "logPath": tmp_path / "log", "timeMode": "cpu"}
    values |= {"maxNodes": 10**6, "maxMemory": 4000}
    for stock in (pulp.COIN_CMD, pulp.HiGHS_CMD, pulp.SCIP_CMD, pulp.GLPK_CMD, pulp.CPLEX_CMD):
        assert set(inspect.signature(stock).parameters) <= set(values)
    solver = pair[1](**values)
    assert solved(assignment(), solver)[0].sol_status == pulp.LpSolutionOptimal
    assert (solver.outcome.status, solver.outcome.reason) == ("optimal", "")


@pytest.mark.parametrize(
    ("keywords", "option", "value"),
    [
        ({"maxNodes": 1e5}, "mip_max_nodes", 100000),
        ({"presolve": False}, "presolve", "off"),
        ({"gapRel": np.float32(0.5)}, "mip_rel_gap", 0.5),
        ({"random_seed": np.int64(3)}, "random_seed", 3),
        *(({"options": o}, "random_seed", 3) for o in (["random_seed=3"], ["--random_seed", "3"])),
        ({"options": ["mip_abs_gap 2"]}, "mip_abs_gap", 2),
    ],
    ids=str,
)
def test_a_keyword_reaches_highs(keywords, option, value):
    model, _ = solved(assignment(), Solver(msg=False, **keywords))
    assert model.solverModel.getOptionValue(option)[1] == value


@pytest.mark.parametrize(
    ("pair", "limit", "has_solution"),
    [
        ("highs", {"maxNodes": 0}, False),
        ("highs", {"mip_max_improving_sols": 1}, True),
        ("scip", {"maxNodes": 0}, False),
        ("scip", {"options": ["limits/primal=-1"]}, True),
    ],
    indirect=["pair"],
    ids=str,
)
def test_any_limit_ends_as_a_time_limit_does(pair, limit, has_solution):
    problem = market_split(slack=has_solution)
    model, x = solved(problem, pair[1](msg=False, timeLimit=60, **limit))
    if has_solution:
        assert (model.status, model.sol_status) == (1, pulp.LpSolutionIntegerFeasible)
        assert problem.value_at(x) == pytest.approx(model.objective.value())
    else:
        assert (model.status, model.sol_status) == (0, pulp.LpSolutionNoSolutionFound)


def test_each_solve_has_its_own_number_of_threads():
    with no_workers():
        for threads in (2, 3):
            assert solved(assignment(), Solver(msg=False, threads=threads))[0].status == 1
        assert highs_runs_with(4)


def test_resolve_solves_the_changed_model(pair):
    model, x = build(assignment())
    model.solve(pair[1](msg=False))
    first = model.objective.value()
    model += pulp.lpSum(x[:24]) <= 4
    assert (model.resolve(), model.objective.value() > first) == (pulp.LpStatusOptimal, True)

import importlib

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

pyo = pytest.importorskip("pyomo.environ")
NewFactory = importlib.import_module("pyomo.contrib.solver.common.factory").SolverFactory
importlib.import_module("exactlift.adapters.pyomo")
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(params=["highs", "scip"])
def pair(request):
    """The names of the stock solver and of ours."""
    if request.param == "highs":
        return "highs", "exactlift"
    pytest.importorskip("pyscipopt")
    return "scip_direct", "exactlift_scip"


def build(problem):
    model, columns = pyo.ConcreteModel(), list(problem.columns())
    model.x = pyo.Var(
        range(len(columns)),
        bounds=lambda _, j: (0, columns[j][1]),
        domain=lambda _, j: pyo.Integers if columns[j][2] else pyo.Reals,
    )
    total = sum(column[0] * model.x[j] for j, column in enumerate(columns)) + problem.constant
    model.goal = pyo.Objective(expr=total, sense=pyo.maximize if problem.maximise else pyo.minimize)
    model.rows = pyo.ConstraintList()
    for terms, rhs, is_equation in problem.rows():
        side = sum(a * model.x[j] for j, a in terms)
        model.rows.add(side == rhs if is_equation else side <= rhs)
    return model


def solved(problem, solver, **options):
    """The results, and the value of the solution if there is one."""
    model = build(problem)
    quiet = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    results = solver.solve(model, **quiet, **options)
    if results.solution_status.name not in ("optimal", "feasible"):
        return results, None
    results.solution_loader.load_vars()
    return results, problem.value_at([variable.value for variable in model.x.values()])


@pytest.mark.parametrize("case", FINISHED)
def test_ends_as_the_stock_solver(pair, case):
    solver = NewFactory(pair[1])
    theirs, optimum = solved(FINISHED[case], NewFactory(pair[0]))
    ours, value = solved(FINISHED[case], solver)
    assert ours.termination_condition == theirs.termination_condition
    if case in WITH_A_VALUE:
        assert ours.solution_status == theirs.solution_status
        assert [value, ours.incumbent_objective] == pytest.approx([optimum] * 2)
        assert ours.objective_bound == pytest.approx(optimum, rel=1e-4)
    if case in PROVED_BY_SEARCH:
        assert (solver.outcome.status, solver.outcome.objective) == ("optimal", value)
        assert solver.outcome.reason == ""  # so the proof is the search's


@pytest.mark.parametrize("has_solution", [True, False])
def test_a_time_limit_ends_as_in_the_stock_solver(pair, has_solution):
    problem = market_split(slack=has_solution)
    (theirs, _), (ours, value) = (solved(problem, NewFactory(n), time_limit=0.2) for n in pair)
    assert ours.termination_condition == theirs.termination_condition
    assert ours.solution_status == theirs.solution_status
    assert (value is not None) == has_solution
    if has_solution:
        assert ours.objective_bound < value == pytest.approx(ours.incumbent_objective)


@pytest.mark.parametrize(
    "goal",
    [lambda x: 8, lambda x: 3 * x + 8, lambda x: x * x + 8, lambda x: pyo.exp(x) + 7],
    ids=["constant", "linear", "quadratic", "general"],
)
def test_scip_reports_the_value_of_the_solution_that_it_stopped_at(goal):
    pytest.importorskip("pyscipopt")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 3), domain=pyo.Integers)
    model.row = pyo.Constraint(expr=2 * model.x <= 5)
    model.goal = pyo.Objective(expr=goal(model.x))
    # SCIP's first solution puts Pyomo's variable for the objective at 100000.
    solver = NewFactory("exactlift_scip", attach_options={"search": False})
    options = {"solver_options": {"limits/solutions": 1}}
    results = solver.solve(model, raise_exception_on_nonoptimal_result=False, **options)
    assert results.incumbent_objective == pytest.approx(pyo.value(model.goal))


def test_the_usual_factory_loads_the_solution(pair, capfd):
    models = [build(FINISHED["maximised"]) for _ in pair]
    for name, model in zip(pair, models, strict=True):
        assert pyo.check_optimal_termination(pyo.SolverFactory(name).solve(model))
    assert pyo.value(models[1].goal) == pytest.approx(pyo.value(models[0].goal))
    assert capfd.readouterr() == ("", "")


def test_one_solver_follows_a_model_through_its_changes():
    def values(name):
        model, solver = build(assignment()), pyo.SolverFactory(name)
        model.most = pyo.Param(mutable=True, initialize=24)
        model.limit = pyo.Constraint(expr=sum(model.x[j] for j in range(24)) <= model.most)
        changes = [
            lambda: None,
            lambda: model.most.set_value(4),
            lambda: model.x[30].fix(1 - round(model.x[30].value)),
            model.limit.deactivate,
            lambda: model.rows[25].deactivate(),
        ]
        for change in changes:
            change()
            solver.solve(model)
            yield pyo.value(model.goal)

    theirs = list(values("highs"))
    assert list(values("exactlift")) == pytest.approx(theirs)
    assert len(set(theirs)) >= 4


def test_an_lp_has_the_stock_duals():
    def duals(name):
        results, _ = solved(FINISHED["plain LP"], NewFactory(name))
        return list(results.solution_loader.get_duals().values())

    assert duals("exactlift") == duals("highs")
    assert any(duals("highs"))


def test_a_warm_start_is_the_solution_when_there_is_no_time():
    model = build(assignment())
    best = NewFactory("exactlift").solve(model).incumbent_objective
    options = {"time_limit": 0, "raise_exception_on_nonoptimal_result": False}
    again = NewFactory("exactlift").solve(model, warmstart_discrete_vars=True, **options)
    assert again.incumbent_objective == best


def test_the_gap_the_log_and_attach_options(capfd):
    solver = NewFactory("exactlift")
    results, value = solved(hard_to_prove(), solver, rel_gap=0.2, time_limit=60)
    assert 0.8 * value <= results.objective_bound < value
    assert results.solution_status.name == "optimal"
    results, _ = solved(assignment(), solver, tee=True)
    assert "exactlift: the search proved" in results.solver_log
    assert "exactlift: the search proved" in capfd.readouterr().out
    solver = pyo.SolverFactory("exactlift", attach_options={"search": False})
    assert pyo.check_optimal_termination(solver.solve(build(assignment())))
    assert solver.outcome is None


def test_a_forbidden_pair_is_left_out():
    problem, solver = with_forbidden_pairs(), NewFactory("exactlift")
    optimum = solved(problem, NewFactory("highs"))[0].incumbent_objective
    assert solved(problem, solver)[1] == solver.outcome.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("pair", "scale", "constant"),
    [("highs", 1, 1e11), ("highs", 1e-8, 0), ("scip", 1, 1e11), ("scip", 1e-6, 0)],
    indirect=["pair"],
)
def test_any_constant_and_scale_have_the_same_optimum(pair, scale, constant):
    """Pyomo gives SCIP the objective as a constraint, whose tolerance swallows smaller costs."""
    optimum = solved(restated(1, 0), NewFactory(pair[0]))[1]
    value = solved(restated(scale, constant), NewFactory(pair[1]), rel_gap=0, abs_gap=0)[1]
    assert (value - constant) / scale == pytest.approx(optimum)


def test_warmstart_holds_for_one_solve(pair):
    model, solver = build(assignment()), pyo.SolverFactory(pair[1])
    assert solver.warm_start_capable()
    best = solver.solve(model, warmstart=True).problem.upper_bound  # no variable has a value yet
    limit = {"options": {"limits/solutions": 1}} if "scip" in pair[1] else {"timelimit": 0}
    solver = pyo.SolverFactory(pair[1], attach_options={"search": False})
    assert solver.solve(model, warmstart=True, **limit).problem.upper_bound == pytest.approx(best)
    assert not solver.config.warmstart_discrete_vars


def test_the_keywords_of_the_other_solvers(pair, tmp_path, capfd):
    solver = pyo.SolverFactory(pair[1], solver_io="python", executable="cbc")
    keywords = {"suffixes": ["dual"], "solver_io": "lp", "io_options": {}, "save_results": False}
    for _ in range(2):
        results = solver.solve(build(assignment()), logfile=tmp_path / "log", **keywords)
        assert pyo.check_optimal_termination(results)
        assert (tmp_path / "log").read_text().count("exactlift: the search proved") == 1
    solver.solve(build(assignment()), attach_options={"search": False}, rel_gap=1, threads=1)
    assert (solver.outcome, solver.config.rel_gap, solver.config.attach_options) == (None,) * 3
    assert capfd.readouterr() == ("", "")
    with pytest.raises(TypeError, match="speed"):
        solver.solve(build(assignment()), speed=2)


def test_options_as_text_and_as_numpy_numbers():
    def ending(solver, **keywords):
        results = solver.solve(build(market_split(slack=True)), timelimit=60, **keywords)
        return str(results.solver.termination_condition)

    solver = pyo.SolverFactory("exactlift")
    assert ending(solver, options_string="mip_max_improving_sols=1") == "maxIterations"
    assert (
        ending(pyo.SolverFactory("exactlift"), options={"mip_rel_gap": np.float32(9)}) == "optimal"
    )
    solver.set_options("objective_target=-1")
    assert solver.options["objective_target"] == -1


def test_each_solve_has_its_own_number_of_threads():
    with no_workers():
        for threads in (2, 3):
            assert solved(assignment(), NewFactory("exactlift"), threads=threads)[1] is not None
        assert highs_runs_with(4)


def test_the_solvers_time_includes_the_search():
    solver = NewFactory("exactlift")
    results, _ = solved(assignment(10, 70), solver)
    assert results.timing_info.highs_time >= solver.outcome.seconds

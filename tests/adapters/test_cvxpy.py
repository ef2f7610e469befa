import numpy as np
import pytest
from tool_problems import (
    FINISHED,
    PROVED_BY_SEARCH,
    WITH_A_VALUE,
    assignment,
    hard_to_prove,
    market_split,
    with_forbidden_pairs,
)

import exactlift

cp = pytest.importorskip("cvxpy")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
Solver = exactlift.adapters.cvxpy.Solver


@pytest.fixture(params=["highs", "scip"])
def pair(request):
    """The stock solver, ours, and the options that give both little time."""
    if request.param == "highs":
        return "HIGHS", Solver(), {"time_limit": 0.2}
    pytest.importorskip("pyscipopt")
    return "SCIP", exactlift.adapters.cvxpy.ScipSolver(), {"scip_params": {"limits/time": 0.2}}


def build(problem):
    count = int(problem.integer.sum())
    parts = [cp.Variable(count, boolean=True)] if count else []
    if count < len(problem.costs):
        parts.append(cp.Variable(len(problem.costs) - count, bounds=[0, problem.upper[count:]]))
    x, equal = cp.hstack(parts), problem.is_equation
    rows = [problem.matrix[equal] @ x == problem.rhs[equal]] if equal.any() else []
    rows += [] if equal.all() else [problem.matrix[~equal] @ x <= problem.rhs[~equal]]
    sense = cp.Maximize if problem.maximise else cp.Minimize
    return cp.Problem(sense(problem.costs @ x + problem.constant), rows), x


def solved(problem, solver, **options):
    model, x = build(problem)
    model.solve(solver=solver, **options)
    return model, x.value


@pytest.mark.parametrize("case", FINISHED)
def test_ends_as_the_stock_solver(pair, case):
    (theirs, _), (ours, x) = (solved(FINISHED[case], solver) for solver in pair[:2])
    assert (ours.status, ours.value) == (theirs.status, pytest.approx(theirs.value))
    if case in WITH_A_VALUE:
        assert FINISHED[case].value_at(x) == pytest.approx(theirs.value)
    else:
        assert x is None
    if case in PROVED_BY_SEARCH:
        assert (pair[1].outcome.status, pair[1].outcome.reason) == ("optimal", "")


def test_a_time_limit_with_a_solution_ends_as_in_the_stock_solver(pair):
    problem = market_split(slack=True)
    (theirs, _), (ours, x) = (solved(problem, solver, **pair[2]) for solver in pair[:2])
    assert ours.status == theirs.status != cp.OPTIMAL
    assert problem.value_at(x) == pytest.approx(ours.value)


def test_a_time_limit_without_a_solution_gives_no_value(pair):
    model, x = build(market_split(slack=False))
    with pytest.raises(cp.SolverError):
        model.solve(solver=pair[1], **pair[2])
    assert (model.value, x.value) == (None, None)


def test_an_lp_has_the_stock_duals():
    models = [solved(FINISHED["plain LP"], solver)[0] for solver in ("HIGHS", Solver())]
    theirs, ours = (np.concatenate([row.dual_value for row in m.constraints]) for m in models)
    assert ours == pytest.approx(theirs)
    assert theirs.any()


def test_integers_without_bounds_and_booleans_with_wide_ones():
    n, b = cp.Variable(integer=True), cp.Variable(2, boolean=True)
    model = cp.Problem(cp.Maximize(cp.sum(b) - cp.abs(n + 2.6)), [b <= 5])
    assert model.solve(solver=Solver()) == pytest.approx(1.6)
    assert (n.value, list(b.value)) == (-3, [1, 1])
    assert cp.Problem(cp.Maximize(cp.sum(b))).solve(solver=Solver()) == 2


def test_a_parameter_changes_between_solves_and_the_last_solution_is_the_start():
    base, x = build(assignment())
    most = cp.Parameter()
    model, solver = (
        cp.Problem(base.objective, [*base.constraints, cp.sum(x[:24]) <= most]),
        Solver(),
    )
    copy = cp.Problem(model.objective, model.constraints)
    for most.value in (24, 4, 5):
        assert model.solve(solver=solver) == pytest.approx(copy.solve(solver="HIGHS"))
    assert model.solve(solver=solver, time_limit=0) == pytest.approx(copy.value)
    with pytest.raises(cp.SolverError, match="no solution"):
        model.solve(solver=solver, time_limit=0, warm_start=False)


def test_options_and_the_log(capfd):
    model, _ = solved(hard_to_prove(), Solver(), time_limit=60, highs_options={"mip_rel_gap": 0.2})
    assert model.status == cp.OPTIMAL
    assert capfd.readouterr() == ("", "")
    assert 0.8 * model.value <= model.solver_stats.extra_stats.mip_dual_bound < model.value
    solved(assignment(), Solver(), verbose=True)
    assert "exactlift: the search proved" in capfd.readouterr().out
    with pytest.raises(ValueError, match="'speed'"):
        solved(assignment(), Solver(), speed=2)
    solver = Solver(attach_options={"search": False})
    assert solved(assignment(), solver)[0].status == cp.OPTIMAL
    assert solver.outcome is None


def test_a_forbidden_pair_is_left_out():
    problem, solver = with_forbidden_pairs(), Solver()
    theirs, ours = (solved(problem, each)[1].round() for each in ("HIGHS", solver))
    assert problem.value_at(ours) == solver.outcome.objective == problem.value_at(theirs)


def test_a_new_solver_for_each_solve_compiles_once_and_has_its_own_outcome(pair):
    base, x = build(assignment())
    most = cp.Parameter()
    model = cp.Problem(base.objective, [*base.constraints, cp.sum(x[:24]) <= most])
    solvers, values, compiled = [type(pair[1])() for _ in range(2)], [], []
    for solver, most.value in zip(solvers, (24, 4), strict=True):
        values.append(model.solve(solver=solver))
        compiled.append(model.get_problem_data(solver)[0]["param_prob"])
    assert compiled[0] is compiled[1]
    assert [solver.outcome.objective for solver in solvers] == pytest.approx(values)
    assert values[0] < values[1]
    model.solve(solver=(other := type(pair[1])(attach_options={"search": False})))
    assert other.outcome is None


def test_a_new_solver_starts_from_the_last_solution():
    model, _ = build(assignment())
    best = model.solve(solver=Solver())
    assert model.solve(solver=Solver(), warm_start=True, time_limit=np.float32(0)) == best


def test_the_statistics_include_the_search(pair):
    stats = solved(assignment(10, 70), pair[1])[0].solver_stats
    assert stats.solve_time >= 0.9 * pair[1].outcome.seconds
    assert stats.num_iters == 0


def test_the_model_file_is_that_of_the_stock_solver(tmp_path):
    plan, spare = cp.Variable((2, 3), "plan", boolean=True), cp.Variable(name="spare")
    model = cp.Problem(
        cp.Minimize(cp.sum(plan) + spare), [plan @ [1, 2, 3] + spare >= 4, spare >= 0]
    )
    for name, solver in (("theirs.lp", "HIGHS"), ("ours.lp", Solver())):
        model.solve(solver=solver, write_model_file=str(tmp_path / name))
    assert "plan(1)(2)" in (tmp_path / "ours.lp").read_text()
    assert (tmp_path / "ours.lp").read_text() == (tmp_path / "theirs.lp").read_text()


def test_the_solver_can_be_called_on_the_problems_data():
    model, solver = build(assignment())[0], Solver()
    data, chain, inverse = model.get_problem_data(solver)
    model.unpack_results(chain.solve_via_data(model, data), chain, inverse)
    assert model.value == solver.outcome.objective

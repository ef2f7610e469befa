"""Every model here fits the licence that comes with gurobipy's wheel."""

import dataclasses
import importlib

import numpy as np
import pytest
from scipy import sparse
from tool_problems import (
    FINISHED,
    PROVED_BY_SEARCH,
    WITH_A_VALUE,
    assignment,
    market_split,
    with_forbidden_pairs,
)

import exactlift
from exactlift._advice.advice import Advice
from licences import needs_gurobi

gp = pytest.importorskip("gurobipy")
GRB = gp.GRB
optimize = exactlift.adapters.gurobi.optimize
pytestmark = pytest.mark.filterwarnings("error")
CUTS_ALONE = {"search": False}


@pytest.fixture
def build():
    needs_gurobi()

    def build(problem, **parameters):
        model = gp.Model(env=env)
        x = model.addMVar(
            len(problem.costs), 0, problem.upper, vtype=np.where(problem.integer, "I", "C")
        )
        model.addMConstr(problem.matrix, x, np.where(problem.is_equation, "=", "<"), problem.rhs)
        model.setObjective(problem.costs @ x + problem.constant, -1 if problem.maximise else 1)
        for name, value in parameters.items():
            model.setParam(name, value)
        return model, x

    with gp.Env(params={"OutputFlag": 0, "Threads": 1}) as env:
        yield build


@pytest.mark.parametrize("options", [None, CUTS_ALONE])
@pytest.mark.parametrize("case", FINISHED)
def test_ends_as_gurobi_alone(build, case, options):
    (theirs, _), (ours, x) = build(FINISHED[case]), build(FINISHED[case])
    theirs.optimize()
    result = optimize(ours, attach_options=options)
    ours.update()
    assert ours.Status == theirs.Status
    if case in WITH_A_VALUE:
        values = [FINISHED[case].value_at(x.X), ours.ObjVal, result.objective]
        assert values == pytest.approx([theirs.ObjVal] * 3)
        assert (result.status, result.bound) == ("optimal", pytest.approx(theirs.ObjVal, rel=1e-4))
    else:
        assert case in result.status
        assert (result.objective, result.bound) == (None, None)
    if case in PROVED_BY_SEARCH:
        assert result.proved_by == ("gurobi" if options else "search")


@pytest.mark.parametrize("has_solution", [True, False])
def test_a_time_limit_ends_as_in_gurobi_alone(build, has_solution):
    problem = market_split(slack=has_solution)
    (theirs, _), (ours, x) = (build(problem, TimeLimit=0.2) for _ in range(2))
    theirs.optimize()
    result = optimize(ours)
    assert (ours.Status, ours.SolCount > 0) == (theirs.Status, theirs.SolCount > 0)
    assert (result.status, result.proved_by, ours.Params.TimeLimit) == ("time_limit", None, 0.2)
    assert (result.objective is not None) == has_solution
    if has_solution:
        assert result.bound < problem.value_at(x.X) == pytest.approx(result.objective)


@pytest.mark.parametrize("has_start", [False, True])
def test_a_proof_spares_gurobi_all_work_and_leaves_the_model_as_it_was(build, tmp_path, has_start):
    def state():
        model.write(str(tmp_path / "m.prm"))
        model.write(str(tmp_path / "m.mps"))
        return (
            [path.read_text() for path in sorted(tmp_path.iterdir())],
            x.Start.tolist(),
            model.NumStart,
        )

    model, x = build(assignment(10, 70), MIPGap=0, Heuristics=0.1)
    x[: 70 * has_start].Start = 0
    before = state()
    result = optimize(model)
    assert state() == before
    assert (result.proved_by, model.Status) == ("search", GRB.OPTIMAL)
    assert model.IterCount == 0
    assert result.objective == result.bound == assignment(10, 70).value_at(x.X) == 1047


def test_the_cuts_reach_gurobi_and_the_users_callback_is_called(build):
    def root_bound(solve):
        events = []
        model, _ = build(assignment(10, 70), NodeLimit=1, Cuts=0, Heuristics=0)
        solve(model, lambda _model, where: events.append(where))
        assert GRB.Callback.MIPNODE in events
        return model.ObjBound

    ours = root_bound(lambda *call: optimize(*call, attach_options=CUTS_ALONE))
    assert root_bound(gp.Model.optimize) + 5 < ours <= 1047


def test_cuts_in_the_tree_keep_a_known_optimum(build):
    model, x = build(assignment(10, 70), MIPGap=0, Cuts=0, Heuristics=0)
    optimize(model)
    best = x.X.round()
    model.reset()
    result = optimize(model, attach_options={"max_rounds": 5, "check": best})
    assert (result.objective, result.proved_by) == (pytest.approx(1047), "gurobi")
    assert result.stats.cuts > 0


def forbid_lazily(model, x, chosen):
    def callback(model, where):
        if where == GRB.Callback.MIPSOL and model.cbGetSolution(x)[chosen].sum() > 1.5:
            model.cbLazy(gp.quicksum(x[chosen].tolist()) <= 1)

    model.Params.LazyConstraints = 1
    return callback


def forbid_by_sos(model, x, chosen):
    model.addSOS(GRB.SOS_TYPE1, x[chosen].tolist())


def forbid_by_indicator(model, x, chosen):
    model.addConstr((x[chosen[0]].item() == 1) >> (x[chosen[1]].item() == 0))


def forbid_by_product(model, x, chosen):
    model.addConstr(x[chosen[0]].item() * x[chosen[1]].item() <= 0)


def penalise_the_product(model, x, chosen):
    model.setObjective(model.getObjective() + 100 * x[chosen[0]].item() * x[chosen[1]].item())


@pytest.mark.parametrize(
    "forbid",
    [forbid_lazily, forbid_by_sos, forbid_by_indicator, forbid_by_product, penalise_the_product],
)
def test_what_the_linear_rows_do_not_show_still_counts(build, forbid):
    values = []
    for solve in (gp.Model.optimize, optimize):
        model, x = build(assignment())
        x.VType = GRB.BINARY
        plain = optimize(model).objective
        chosen = np.flatnonzero(x.X > 0.5)[:2]
        model.reset()
        solve(model, forbid(model, x, chosen))
        values.append(model.ObjVal)
    assert plain < values[0] == pytest.approx(values[1])


def test_a_semi_continuous_variable_may_be_zero(build):
    model, x = build(assignment())
    plain = optimize(model).objective
    extra = model.addVar(50, 60, 1, GRB.SEMICONT)
    model.chgCoeff(model.getConstrs()[-1], extra, 1)
    assert (optimize(model).objective, extra.X) == (pytest.approx(plain), 0)
    assert assignment().value_at(x.X) == pytest.approx(plain)


def test_a_pool_of_solutions_is_filled(build):
    model, _ = build(assignment(), PoolSearchMode=2, PoolSolutions=5)
    assert optimize(model).outcome.status == "declined"
    assert model.SolCount == 5


def test_a_changed_model_is_solved_afresh(build):
    def values(solve):
        model, x = build(assignment())
        for change in (lambda: None, lambda: None, lambda: model.addConstr(x[:24].sum() <= 4)):
            change()
            solve(model)
            yield model.ObjVal
        model.remove(model.getConstrs()[-1])
        model.optimize()
        yield model.ObjVal

    assert list(values(optimize)) == pytest.approx(list(values(gp.Model.optimize)))


def test_a_second_solve_keeps_the_solution_of_the_first(build):
    model, _ = build(market_split(slack=True), NodeLimit=300)
    model.optimize()
    first = model.ObjVal
    model.Params.NodeLimit = 1
    assert optimize(model).objective <= first


def test_variables_may_come_and_go_between_solves(build):
    model, _ = build(assignment())
    plain = optimize(model).objective
    extra = model.addVar(obj=-1, vtype=GRB.BINARY)
    assert optimize(model).objective == plain - 1
    model.remove(extra)
    assert optimize(model).objective == plain


def test_the_users_callback_can_stop_the_solve(build):
    def stop(model, where):
        if where == GRB.Callback.MIPNODE:
            model.terminate()

    model, _ = build(market_split(slack=True))
    result = optimize(model, stop, attach_options={"time_limit": 0.1})
    assert (result.status, model.Status) == ("interrupted", GRB.INTERRUPTED)


def test_the_log_names_the_proof_and_none_of_our_parameters(build, capfd):
    optimize(build(assignment())[0])
    assert capfd.readouterr() == ("", "")
    optimize(build(assignment(), OutputFlag=1)[0])
    printed = capfd.readouterr().out
    assert "exactlift: the search proved" in printed
    assert "Set parameter Cutoff" not in printed


def test_both_ways_to_read_the_matrix_agree(build, monkeypatch):
    problem, read = assignment(), importlib.import_module("exactlift._solvers.gurobi.read")
    model, _ = build(problem)
    model.update()
    for size in (0, 10**9):
        monkeypatch.setattr(read, "_WORTH_IMPORTING_SCIPY", size)
        indptr, indices, data = read.read_task(model).constraints.matrix
        assert (sparse.csr_array((data, indices, indptr)).toarray() == problem.matrix).all()


@pytest.mark.parametrize(
    ("limit", "status"), [("TimeLimit", GRB.TIME_LIMIT), ("NodeLimit", GRB.INTERRUPTED)]
)
def test_a_solution_handed_over_after_a_limit_is_not_called_optimal(build, limit, status):
    """The search may find its best solution after Gurobi's last callback."""
    problem, runner = (
        assignment(10, 70),
        importlib.import_module("exactlift._solvers.gurobi.runner"),
    )
    model, x = build(problem)
    optimize(model)
    advice = Advice(solution=x.X, objective=1047)
    model, x = build(problem, Heuristics=0, **{limit: 0})
    model.optimize()
    assert runner.GurobiRunner(model, None).adopt(advice, quietly=True).objective == 1047
    assert (model.Status, problem.value_at(x.X)) == (status, 1047)


def test_bad_arguments_are_named(build):
    with pytest.raises(TypeError, match=r"gurobipy\.Model"):
        optimize("model.lp")
    with pytest.raises(TypeError, match="callback"):
        optimize(build(assignment())[0], 3)


@pytest.mark.parametrize(
    ("scale", "constant"), [(1, 1e11), (1, -1e15), (1e-8, 0), (1e-8, 1), (-1e-8, 0), (0.1, 1e11)]
)
def test_a_proof_comes_with_its_own_solution(build, scale, constant):
    problem = assignment()
    model, x = build(problem, MIPGap=0)
    model.optimize()
    optimum = round(model.ObjVal)
    model.addConstr(problem.costs @ x >= optimum + 1)
    model.optimize()
    worse = x.X
    changes = {"costs": scale * problem.costs, "constant": constant, "maximise": scale < 0}
    model, x = build(dataclasses.replace(problem, **changes), MIPGap=0, MIPGapAbs=0)
    x.Start = worse
    result = optimize(model)
    assert (result.status, result.proved_by, model.Status) == ("optimal", "search", GRB.OPTIMAL)
    assert problem.value_at(x.X.round()) == optimum
    assert (x.Start == worse).all()


def test_a_pair_at_a_huge_cost_is_left_out(build):
    (theirs, _), (ours, _) = build(with_forbidden_pairs()), build(with_forbidden_pairs())
    theirs.optimize()
    assert (optimize(ours).proved_by, ours.ObjVal) == ("search", pytest.approx(theirs.ObjVal))


@pytest.mark.parametrize("starts", [0, 2])
def test_starts_that_are_appended(build, starts):
    model, x = build(assignment(), StartNumber=-1)
    for _ in range(starts):
        x.Start = 0
        model.update()
    assert optimize(model).proved_by == "search"
    assert (model.Params.StartNumber, model.NumStart) == (-1, starts)
    assert assignment().value_at(x.X) == model.ObjVal


@pytest.mark.parametrize("case", ["optimal", "plain LP"])
@pytest.mark.parametrize("options", [None, CUTS_ALONE])
def test_the_callback_is_called_only_where_it_is_asked_for(build, case, options):
    where = GRB.Callback.MIPSOL if case == "optimal" else GRB.Callback.SIMPLEX
    model, events = build(FINISHED[case])[0], set()
    result = optimize(model, lambda _, at: events.add(at), wheres=[where], attach_options=options)
    assert (result.status, events) == ("optimal", {where})
    with pytest.raises(ValueError, match="wheres"):
        optimize(model, print, [])


def test_a_proof_does_not_wait_for_a_heuristic(build):
    model, _ = build(assignment(3, 12), NoRelHeurWork=0.1)
    result = optimize(model)
    assert (result.status, result.proved_by) == ("infeasible", "search")
    assert (model.Work < 0.05, model.Params.NoRelHeurWork) == (True, 0.1)

"""`CpSolver` against the stock class: endings, getters, parameters and callbacks."""

import inspect
import os
import signal
import threading

import pandas as pd
import pytest
from ortools.sat.python import cp_model

import hard_assignment
import ortools_cp_sat as examples
from assignment import generate
from exactlift.adapters.ortools import CpSolver

pytestmark = pytest.mark.filterwarnings("error")


def assignment(data=None):
    return examples.assignment(*(part.tolist() for part in data or generate(4, 24)))


def hard_to_prove():
    return assignment(hard_assignment.generate(10, 200))


def variables(model):
    return [model.get_int_var_from_proto_index(at) for at in range(len(model.proto.variables))]


def with_objective(set_it, unit, constant):
    model = assignment()
    costs = generate(4, 24)[0].ravel().tolist()
    total = sum(unit * cost * x for cost, x in zip(costs, variables(model), strict=True))
    set_it(model, total + constant)
    return model


def too_few_places():
    return examples.assignment([[1] * 10] * 3, [[3] * 10] * 3, [10] * 3)


def changed(model, change):
    change(model)
    return model


def market_split():
    """Nobody settles it in seconds, and no solution is easily found."""
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(60)]
    for weights in hard_assignment.generate(7, 60)[1].tolist():
        model.add(cp_model.LinearExpr.weighted_sum(x, weights) == sum(weights) // 2)
    model.minimize(sum(x) + 5)
    return model


def solver_with(kind=CpSolver, **parameters):
    solver = kind()
    for name, value in {"num_workers": 1, **parameters}.items():
        setattr(solver.parameters, name, value)
    return solver


def solve(model, callback=None, kind=CpSolver, **parameters):
    """Also checks that the model, the parameters and the threads are left as they were."""
    solver = solver_with(kind, **parameters)
    before = str(model.proto), str(solver.parameters)
    assert solver.solve(model, callback) == solver.response_proto.status
    assert (str(model.proto), str(solver.parameters)) == before
    assert not any(thread.name.startswith("exactlift") for thread in threading.enumerate())
    return solver


def stock(model, callback=None, **parameters):
    return solve(model, callback, cp_model.CpSolver, catch_sigint_signal=False, **parameters)


def status(solver):
    return solver.response_proto.status.name


def value_of_solution(model, solver):
    fixed = model.clone()
    fixed.clear_hints()
    for variable in variables(fixed):
        fixed.add(variable == solver.value(variable))
    checked = stock(fixed)
    assert status(checked) == "OPTIMAL"
    return checked.objective_value


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, then=lambda _callback: None):
        super().__init__()
        self.seen, self.then = [], then

    def on_solution_callback(self):
        solution = list(self.response_proto.solution)
        self.seen.append((self.objective_value, self.best_objective_bound, solution))
        self.then(self)


PROVED = {
    "optimal": assignment,
    "maximised": lambda: with_objective(cp_model.CpModel.maximize, 1, 100),
    "with a constant": lambda: with_objective(cp_model.CpModel.minimize, 3, -(10**12)),
    "float": lambda: with_objective(cp_model.CpModel.minimize, 0.37, 0.5),
    "float maximised": lambda: with_objective(cp_model.CpModel.maximize, 0.37, -2),
    "large unit": lambda: with_objective(cp_model.CpModel.minimize, 10**11, 0),
    "no objective": lambda: changed(assignment(), cp_model.CpModel.clear_objective),
    "assumptions": lambda: changed(assignment(), lambda m: m.add_assumptions(variables(m)[:2])),
    "infeasible": too_few_places,
}


@pytest.mark.parametrize("name", PROVED)
@pytest.mark.usefixtures("long_turns")
def test_the_search_ends_as_cp_sat_does(name):
    model = PROVED[name]()
    ours, theirs = solve(model), stock(model)
    assert status(ours) == status(theirs) == ours.outcome.status.upper()
    assert ours.solution_info() == "exactlift"
    if name != "infeasible":
        assert ours.objective_value == pytest.approx(theirs.objective_value, abs=1e-9, rel=0)
        assert ours.best_objective_bound == pytest.approx(ours.objective_value, abs=1e-9, rel=0)
        assert value_of_solution(model, ours) == ours.objective_value
    if model.proto.has_objective() and name != "infeasible":
        inner = [s.response_proto.inner_objective_lower_bound for s in (ours, theirs)]
        assert inner[0] == inner[1]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda m, x: m.add_all_different(x[0], x[1]).with_name("apart"), "apart is an add_all"),
        (lambda m, x: m.add_multiplication_equality(x[0], x[1:3]), "28 is an add_multipl"),
        (lambda m, x: m.new_fixed_size_interval_var(x[0], 2, "task"), "task is an interval"),
        (lambda m, x: m.new_int_var(0, 2**60, "horizon"), "variable horizon can pass 2^52"),
        (lambda m, x: m.proto.objective.domain.extend([700, 9000]), "a domain"),
        (lambda m, x: m.new_int_var(1, 0, ""), "invalid"),
    ],
)
def test_what_cannot_be_read_is_cp_sats_alone(change, reason):
    model = assignment()
    change(model, variables(model))
    ours, theirs = solve(model), stock(model)
    assert (ours.outcome.status, reason in ours.outcome.reason) == ("declined", True)
    for field in "status", "objective_value", "num_branches", "solution_info":
        assert getattr(ours.response_proto, field) == getattr(theirs.response_proto, field)


def test_an_empty_model():
    assert status(solve(cp_model.CpModel())) == "OPTIMAL"


@pytest.mark.parametrize("parameters", [{"max_time_in_seconds": -1}, {"num_workers": -1}])
def test_invalid_parameters_are_reported(parameters):
    ours, theirs = solve(assignment(), **parameters), stock(assignment(), **parameters)
    assert (status(ours), ours.solution_info()) == ("MODEL_INVALID", theirs.solution_info())


@pytest.mark.parametrize("large", [2**33, 2**40, 2**48, 2**53, 2**58])
@pytest.mark.usefixtures("long_turns")
def test_differences_of_one_count_beside_any_number(large):
    """Two items of the six fit, and the last unit of each number decides which."""
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(6)]
    model.add(sum((large + at) * x[at] for at in range(6)) <= 2 * large + 6)
    model.maximize(
        sum(value * item for value, item in zip([10, 11, 13, 16, 20, 25], x, strict=True))
    )
    assert list(solve(model).response_proto.solution) == [0, 1, 0, 0, 0, 1]

    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(6)]
    model.add(sum(weight * item for weight, item in zip([4, 5, 4, 5, 4, 5], x, strict=True)) <= 10)
    model.maximize(
        sum((large + more) * item for more, item in zip([0, 0, 1, 0, 1, 0], x, strict=True))
    )
    # CP-SAT itself compares value and bound as doubles when it applies a gap.
    solver = solve(model, absolute_gap_limit=0)
    assert (status(solver), list(solver.response_proto.solution)) == ("OPTIMAL", [0, 0, 1, 0, 1, 0])


@pytest.mark.usefixtures("long_turns")
def test_a_proof_that_may_miss_the_last_digit_is_left_to_cp_sat_unless_a_gap_covers_it():
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in range(3)]
    model.add_exactly_one(x)
    model.minimize(sum((10**13 + more) * option for more, option in enumerate(x)))
    solver = solve(model)
    assert (solver.objective_value, solver.best_objective_bound) == (10**13, 10**13)
    assert "too many digits" in solver.outcome.reason
    solver = solve(model, relative_gap_limit=1e-6)
    assert (solver.outcome.status, solver.solution_info()) == ("optimal", "exactlift")


@pytest.mark.usefixtures("long_turns")
def test_loads_and_reasons_have_the_models_names():
    model = examples.assignment([[1, 2, 3], [2, 1, 1]], [[3, 4, 5], [4, 5, 6]], [10, 10])
    model.proto.constraints[0].name = "truck"
    outcome = solve(model).outcome
    model.remove_all_names()
    assert [(load.name, load.used) for load in outcome.loads] == [("truck", 7), ("#1", 6)]
    assert list(outcome.loads[1].items) == ["x[1,2]"]
    model = examples.assignment([[1, 2, 3]] * 2, [[3, 4, 50], [4, 5, 60]], [10, 10])
    model.proto.constraints[4].name = "piano"
    assert "piano" in solve(model).outcome.reason


@pytest.mark.usefixtures("long_turns")
def test_a_solution_that_cp_sat_turns_down_proves_nothing():
    """The rows only say that the maximum is at least each of its parts."""
    model = cp_model.CpModel()
    x, most = model.new_int_var(0, 9, ""), model.new_int_var(5, 9, "")
    model.add_max_equality(most, [x, 1])
    model.minimize(most + x)
    solver = solve(model)
    assert (status(solver), solver.objective_value, solver.value(x)) == ("OPTIMAL", 10, 5)
    assert solver.best_objective_bound == 10


@pytest.mark.usefixtures("long_turns")
def test_every_getter_works_in_both_spellings():
    model, solver = assignment(), CpSolver()
    with pytest.raises(RuntimeError, match="has not been called"):
        solver.ObjectiveValue()
    ending = solver.Solve(model)
    x, total = variables(model), sum(variables(model))
    assert solver.StatusName(ending) == solver.status_name(ending) == "OPTIMAL"
    assert solver.Value(total) == solver.value(total) == 2 * solver.float_value(0.5 * total) == 24
    assert solver.BooleanValue(~x[0]) != solver.boolean_value(x[0])
    series = pd.Series(x)
    assert solver.Values(series).sum() == solver.boolean_values(series).sum() == 24
    assert solver.ObjectiveValue() == solver.BestObjectiveBound() == stock(model).objective_value
    assert solver.WallTime() >= solver.outcome.seconds > 0
    assert solver.NumConflicts() == solver.NumBranches() == 0
    assert "status: OPTIMAL" in solver.ResponseStats()
    assert isinstance(solver, cp_model.CpSolver)
    ours, theirs = (inspect.signature(kind.solve) for kind in (CpSolver, cp_model.CpSolver))
    assert list(ours.parameters) == list(theirs.parameters)


def test_a_second_solve_sees_the_changed_model():
    model, solver = assignment(), solver_with()
    solver.solve(model)
    model.add(next(x for x in variables(model) if solver.value(x)) == 0)
    solver.solve(model)
    assert solver.objective_value == stock(model).objective_value
    assert solver.solve(too_few_places()) == cp_model.INFEASIBLE
    assert list(solver.response_proto.solution) == []


def test_something_else_than_a_model_is_refused():
    with pytest.raises(TypeError, match=r"model is a str; it must be a cp_model\.CpModel"):
        CpSolver().solve("model")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_time_limit_leaves_the_best_solution_and_a_true_bound(workers):
    model, recorder, bounds = hard_to_prove(), Recorder(), []
    solver = solver_with(max_time_in_seconds=0.8, num_workers=workers)
    solver.best_bound_callback = bounds.append
    assert solver.solve(model, recorder) == cp_model.FEASIBLE
    assert value_of_solution(model, solver) == solver.objective_value <= solver.outcome.objective
    assert solver.outcome.bound - 1e-3 <= solver.best_objective_bound < solver.objective_value
    assert solver.response_proto.inner_objective_lower_bound == solver.best_objective_bound
    values = [value for value, _, _ in recorder.seen]
    assert values == sorted(set(values), reverse=True)
    assert recorder.seen[-1][2] == list(solver.response_proto.solution)
    assert all(bound <= solver.best_objective_bound for _, bound, _ in recorder.seen)
    assert (bounds, bounds[-1]) == (sorted(set(bounds)), solver.best_objective_bound)


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_time_limit_with_no_solution(seconds):
    ours = solve(market_split(), max_time_in_seconds=seconds)
    assert status(ours) == status(stock(market_split(), max_time_in_seconds=seconds)) == "UNKNOWN"


@pytest.mark.parametrize("gap", [{"relative_gap_limit": 0.2}, {"absolute_gap_limit": 2000}])
@pytest.mark.usefixtures("long_turns")
def test_a_gap_counts_as_optimal_and_stays_visible(gap):
    recorder = Recorder()
    solver = solve(hard_to_prove(), recorder, **gap)
    assert status(solver) == "OPTIMAL"
    assert 0 < solver.objective_value - solver.best_objective_bound <= 0.2 * solver.objective_value
    assert recorder.seen[-1][0] == solver.objective_value
    assert recorder.seen[-1][1] <= solver.best_objective_bound


@pytest.mark.usefixtures("long_turns")
def test_a_proof_reaches_the_callbacks():
    model, recorder, bounds, solver = assignment(), Recorder(), [], solver_with()
    solver.best_bound_callback = bounds.append
    solver.solve(model, recorder)
    value = solver.objective_value
    assert recorder.seen == [(value, value, list(solver.response_proto.solution))]
    assert bounds == [value]


@pytest.mark.usefixtures("short_turns")
def test_a_later_proof_stops_cp_sat():
    """CP-SAT alone would not end."""
    model, recorder = assignment(hard_assignment.generate()), Recorder()
    solver = solve(model, recorder, log_search_progress=True, log_to_response=True)
    assert (status(solver), solver.outcome.reason) == ("OPTIMAL", "")
    assert solver.objective_value == solver.best_objective_bound == recorder.seen[-1][0] == 6322
    assert "Starting CP-SAT solver" in solver.solve_log


@pytest.mark.usefixtures("long_turns")
def test_cp_sat_gets_our_solution_as_its_hint():
    solver = solve(hard_to_prove(), stop_after_first_solution=True)
    assert (status(solver), "hint" in solver.solution_info()) == ("FEASIBLE", True)
    assert solver.objective_value == solver.outcome.objective


@pytest.mark.usefixtures("long_turns")
def test_the_users_hint_is_the_searchs_start():
    model = market_split()
    model.proto.constraints.clear()
    x, weights = variables(model), hard_assignment.generate(7, 60)[1]
    for row in weights:
        model.add(cp_model.LinearExpr.weighted_sum(x, row.tolist()) == int(row[::2].sum()))
    for at, variable in enumerate(x):
        model.add_hint(variable, 1 - at % 2)
    solver = solve(model, stop_after_first_solution=True)
    assert (status(solver), solver.objective_value, solver.outcome.objective) == (
        "FEASIBLE",
        35,
        35,
    )


def test_a_solution_callback_can_stop_the_solve():
    assert status(solve(hard_to_prove(), Recorder(Recorder.stop_search))) == "FEASIBLE"


@pytest.mark.parametrize(
    ("way", "delay"), [("stop_search", 0.02), ("StopSearch", 0.7), ("Ctrl-C", 0.1), ("Ctrl-C", 0.7)]
)
def test_it_can_be_stopped_from_outside(way, delay):
    model, solver = hard_to_prove(), solver_with()
    stop = getattr(solver, way, lambda: os.kill(os.getpid(), signal.SIGINT))
    timer = threading.Timer(delay, stop)
    timer.start()
    assert solver.solve(model) in (cp_model.FEASIBLE, cp_model.UNKNOWN)
    timer.join()
    solver.stop_search()
    assert solver.solve(assignment()) == cp_model.OPTIMAL
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_a_bound_callback_can_stop_the_solve():
    solver = solver_with()
    solver.best_bound_callback = lambda _bound: solver.stop_search()
    assert solver.solve(hard_to_prove()) in (cp_model.FEASIBLE, cp_model.UNKNOWN)


@pytest.mark.parametrize("build", [assignment, hard_to_prove])
def test_an_error_in_a_callback_reaches_the_caller(build):
    with pytest.raises(ZeroDivisionError):
        solve(build(), Recorder(lambda _callback: 1 / 0))


@pytest.mark.usefixtures("short_turns")
def test_an_error_in_the_searchs_thread_stops_cp_sat_and_reaches_the_caller():
    def fail_beside_cp_sat(_bound):
        if threading.current_thread().name.startswith("exactlift"):
            raise ZeroDivisionError

    solver = solver_with(max_time_in_seconds=30)
    solver.best_bound_callback = fail_beside_cp_sat
    with pytest.raises(ZeroDivisionError):
        solver.solve(hard_to_prove())


def test_all_solutions_are_enumerated():
    model = examples.assignment([[1] * 4] * 2, [[1] * 4] * 2, [2, 2])
    model.clear_objective()
    first, second = Recorder(), Recorder()
    solver = solve(model, first, enumerate_all_solutions=True)
    assert solver.outcome.reason == "the parameter enumerate_all_solutions is set"
    assert solver_with().SearchForAllSolutions(model, second) == cp_model.OPTIMAL
    assert len(first.seen) == len(second.seen) == 6


@pytest.mark.parametrize(
    "parameters",
    [
        {"fill_additional_solutions_in_response": True},
        {"fill_tightened_domains_in_response": True},
        {"stop_after_presolve": True},
        {"fix_variables_to_their_hinted_value": True},
        {"max_deterministic_time": 1e-4},
        {"max_number_of_conflicts": 1},
    ],
    ids=lambda parameters: next(iter(parameters)),
)
def test_parameters_that_only_cp_sat_can_honour(parameters):
    def text(solver):
        solver.response_proto.wall_time = solver.response_proto.user_time = 0
        return str(solver.response_proto)

    model = assignment()
    model.add_hint(variables(model)[0], 1)
    assert text(solve(model, **parameters)) == text(stock(model, **parameters))


def test_a_decision_strategy_picks_the_solution_where_there_is_no_objective():
    model = changed(assignment(), cp_model.CpModel.clear_objective)
    model.add_decision_strategy(variables(model), cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    both = [run(model, search_branching=cp_model.FIXED_SEARCH) for run in (solve, stock)]
    assert list(both[0].response_proto.solution) == list(both[1].response_proto.solution)


@pytest.mark.parametrize("has_objective", [False, True])
@pytest.mark.usefixtures("long_turns")
def test_the_assumptions_at_fault(has_objective):
    model = assignment() if has_objective else PROVED["no objective"]()
    x = variables(model)
    model.add_assumptions([~x[5], x[0], x[24]])
    ours, theirs = solve(model), stock(model)
    assert status(ours) == "INFEASIBLE"
    at_fault = [sorted(s.sufficient_assumptions_for_infeasibility()) for s in (ours, theirs)]
    assert at_fault[0] == at_fault[1] == ([-6, 0, 24] if has_objective else [0, 24])


@pytest.mark.parametrize("is_on", [False, True])
@pytest.mark.parametrize("to_stdout", [False, True])
@pytest.mark.usefixtures("long_turns")
def test_the_log_goes_where_cp_sats_goes(is_on, to_stdout, capfd):
    lines = []
    solver = solver_with(log_search_progress=is_on, log_to_stdout=to_stdout, log_to_response=True)
    solver.log_callback = lines.append
    solver.solve(assignment())
    text = "".join(f"{line}\n" for line in lines)
    assert (solver.solve_log, capfd.readouterr()) == (text, (text * to_stdout, ""))
    assert text.startswith("exactlift: the search proved") == ("status: OPTIMAL" in text) == is_on
    assert solver.log_callback == lines.append

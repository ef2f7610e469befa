"""Small random models with every kind of constraint that is read, against CP-SAT alone."""

import os
import random
from collections import Counter

import pytest
from ortools.sat.python import cp_model

from exactlift.adapters.ortools import CpSolver

MODELS = int(os.environ.get("EXACTLIFT_CP_SAT_MODELS", "250"))


class RandomModel:
    def __init__(self, seed):
        self.random, self.model = random.Random(seed), cp_model.CpModel()
        self.booleans = [self.model.new_bool_var("") for _ in range(self.random.randint(3, 6))]
        self.integers = [self.integer() for _ in range(self.random.randint(1, 2))]
        self.in_objective = [*self.booleans, *self.integers]
        self.kinds = self.random.choices(KINDS, k=self.random.randint(1, 4))
        for kind in self.kinds:
            getattr(self, f"add_{kind}")()
        self.set_objective()
        if self.random.random() < 0.1:
            self.model.add_assumptions(self.literals(1, 2))
        if self.random.random() < 0.2:
            for variable in self.random.sample(self.in_objective, 3):
                self.model.add_hint(variable, self.random.randint(0, 1))

    def integer(self):
        lower = self.random.randint(-3, 2)
        if self.random.random() < 0.3:
            return self.model.new_int_var_from_domain(self.domain(lower, lower + 6), "")
        return self.model.new_int_var(lower, lower + self.random.randint(0, 5), "")

    def domain(self, lower, upper):
        values = range(lower, upper + 1)
        return cp_model.Domain.from_values(self.random.sample(values, len(values) // 2 + 1))

    def literals(self, least, most):
        """They may repeat, and contradict each other."""
        chosen = self.random.choices(self.booleans, k=self.random.randint(least, most))
        return [~literal if self.random.random() < 0.4 else literal for literal in chosen]

    def expression(self, most=4):
        terms = self.random.choices([*self.literals(3, 3), *self.integers], k=most)
        terms = terms[: self.random.randint(1, most)]
        total = sum(self.random.choice([-3, -1, 1, 1, 2, 5]) * term for term in terms)
        return total + self.random.randint(-2, 2)

    def comparison(self, expression):
        side = self.random.randint(-3, 6)
        return self.random.choice(
            [expression <= side, expression >= side, expression == side, expression != side]
        )

    def enforce(self, constraint):
        if self.random.random() < 0.5:
            constraint.only_enforce_if(self.literals(1, 2))

    def add_linear(self):
        self.enforce(self.model.add(self.comparison(self.expression())))

    def add_holes(self):
        domain = self.domain(-4, 6)
        self.enforce(self.model.add_linear_expression_in_domain(self.expression(), domain))

    def add_boolean(self):
        kind = self.random.choice(["bool_or", "bool_and", "bool_xor", "at_most_one", "exactly_one"])
        self.enforce(getattr(self.model, f"add_{kind}")(self.literals(0, 4)))

    def add_implication(self):
        self.model.add_implication(*self.literals(2, 2))

    def add_either_way(self):
        expression, [literal] = self.expression(), self.literals(1, 1)
        self.model.add(self.comparison(expression)).only_enforce_if(literal)
        self.model.add(self.comparison(-expression)).only_enforce_if(~literal)

    def add_choice(self):
        expression, literals = self.expression(2), self.literals(2, 4)
        self.random.choice([self.model.add_exactly_one, self.model.add_at_most_one])(literals)
        for literal in literals[self.random.randint(0, 1) :]:
            self.model.add(self.comparison(expression)).only_enforce_if(literal)

    def add_value_literals(self):
        offset, literals = self.random.randint(-1, 1), self.literals(2, 4)
        size = len(literals) + self.random.randint(0, 1)
        self.in_objective.append(self.model.new_int_var(offset, offset + size - 1, ""))
        self.model.add_map_domain(self.in_objective[-1], literals, offset)

    def add_capacity(self):
        [is_open], items = self.literals(1, 1), self.random.sample(self.booleans, 3)
        load = sum(self.random.randint(1, 5) * item for item in items)
        self.model.add(load <= self.random.randint(2, 7)).only_enforce_if(is_open)
        for item in items[self.random.randint(0, 1) :]:
            self.model.add_implication(item if self.random.random() < 0.9 else ~item, is_open)

    def add_maximum(self):
        add = self.random.choice([self.model.add_max_equality, self.model.add_min_equality])
        parts = [self.expression(2) for _ in range(self.random.randint(1, 3))]
        self.integers.append(self.model.new_int_var(self.random.choice([-7, 0]), 8, ""))
        self.in_objective.append(self.integers[-1])
        constraint = add(self.random.choice([1, 1, 1, -1, 2]) * self.integers[-1], parts)
        if self.random.random() < 0.3:
            self.enforce(constraint)

    def add_any_maximum(self):
        add = self.random.choice([self.model.add_max_equality, self.model.add_min_equality])
        self.enforce(add(self.expression(2), [self.expression(2), self.expression(2)]))

    def add_boolean_maximum(self):
        add = self.random.choice([self.model.add_max_equality, self.model.add_min_equality])
        self.enforce(add(*self.literals(1, 1), self.literals(1, 3)))

    def add_absolute(self):
        self.in_objective.append(self.model.new_int_var(0, 7, ""))
        self.model.add_abs_equality(self.in_objective[-1], self.expression(2))

    def add_spread(self):
        parts = [self.expression(2) for _ in range(2)]
        most, least, spread = (self.model.new_int_var(lower, 7, "") for lower in (-8, -8, 0))
        self.model.add_max_equality(most, parts)
        self.model.add_min_equality(least, parts)
        self.model.add(spread == most - least)
        self.in_objective.append(spread)

    def set_objective(self):
        unit = self.random.choice([1, 1, 1, 10**7, 0.25, 0.1, None])
        if unit is not None:
            total = sum(unit * self.random.randint(-4, 6) * term for term in self.in_objective)
            set_it = self.random.choice([self.model.minimize, self.model.maximize])
            set_it(total + self.random.randint(-9, 9))


KINDS = [name.removeprefix("add_") for name in vars(RandomModel) if name.startswith("add_")]


def stock_solver():
    """CP-SAT's presolve has no part in the reference."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.cp_model_presolve = 1, False
    return solver


def check_solution(model, solver):
    fixed = model.clone()
    fixed.clear_hints()
    for at, value in enumerate(solver.response_proto.solution):
        fixed.add(fixed.get_int_var_from_proto_index(at) == value)
    checker = stock_solver()
    assert checker.solve(fixed) == cp_model.OPTIMAL
    assert checker.objective_value == pytest.approx(solver.objective_value)


def compare(seed):
    """Returns the kinds of constraint in the model, if the search alone has settled it."""
    drawn = RandomModel(seed)
    model, before = drawn.model, str(drawn.model.proto)
    stock, ours = stock_solver(), CpSolver()
    ours.parameters.num_workers = 1
    status = stock.solve(model)
    assert ours.solve(model) == status
    assert str(model.proto) == before
    is_searchs = ours.solution_info() == "exactlift"
    if status == cp_model.OPTIMAL:
        assert ours.objective_value == pytest.approx(stock.objective_value)
        assert not is_searchs or abs(ours.best_objective_bound - stock.objective_value) <= 1e-4
        assert ours.outcome.x is None or len(ours.outcome.x) == len(model.proto.variables)
        check_solution(model, ours)
    return drawn.kinds if is_searchs else []


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("long_turns")
def test_random_models_end_as_in_cp_sat_and_mostly_by_the_search():
    settled = []
    for seed in range(MODELS):
        try:
            settled.append(compare(seed))
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    assert sum(map(bool, settled)) > 0.8 * MODELS
    counts = Counter(kind for kinds in settled for kind in kinds)
    assert min(counts[kind] for kind in KINDS) > 0.07 * MODELS

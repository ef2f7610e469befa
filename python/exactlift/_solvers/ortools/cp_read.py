"""Reads a CP-SAT model into linear rows.

Reading a part of a model's proto that is not set would set it, so each is asked for first.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from exactlift._base.arguments import Reals
from exactlift._base.clock import Deadline
from exactlift._model import Constraints, Objective
from exactlift._solvers.ortools.conditions import Conditions, Domain
from exactlift._solvers.ortools.integer_rows import (
    EXACT,
    UNBOUNDED,
    IntegerRows,
    Terms,
    summed,
    with_literals,
)
from exactlift._solvers.ortools.maxima import Affine, Maxima

_KINDS = "linear", "exactly_one", "at_most_one", "bool_or", "bool_and", "bool_xor", "lin_max"
_OTHER_KINDS = {
    "interval": "an interval variable",
    "all_diff": "an add_all_different",
    "int_prod": "an add_multiplication_equality",
    "int_div": "an add_division_equality",
    "int_mod": "an add_modulo_equality",
    "element": "an add_element",
    "table": "a table of assignments",
    "circuit": "an add_circuit",
    "routes": "an add_multiple_circuit",
    "automaton": "an add_automaton",
    "inverse": "an add_inverse",
    "reservoir": "an add_reservoir_constraint",
}
_CLOCK_INTERVAL = 1000
"""Variables. A look at the clock takes as long as reading one."""
_TOO_LARGE = "can pass 2^52, beyond which the search cannot count exactly; tighten the bounds"


class UnreadableError(Exception):
    """Its text says why, in a modeller's words."""


@dataclass(frozen=True)
class LinearModel:
    """Its first columns are the model's variables. Every solution of the model is one of these
    rows, once `extend` has added the other columns."""

    constraints: Constraints
    objective: Objective
    has_whole_costs: bool
    variables: int
    loose: set[int]
    """The variables that CP-SAT must work out from the others, to make a solution of the model."""
    conditions: Conditions

    def extend(self, values: Reals) -> Reals:
        x = np.append(values, np.full(len(self.objective.costs) - self.variables, np.nan))
        if np.isfinite(values).all():
            self.conditions.select(x)
        return x


def listed(field: Any) -> list[Any]:
    """A repeated field has no iterator, and `list` would end on an exception, which is slow."""
    return [field[at] for at in range(len(field))]


def read_model(proto: Any, deadline: Deadline) -> LinearModel:
    """For a model that CP-SAT finds valid. Raises `UnreadableError`."""
    copy = type(proto)()
    copy.copy_from(proto)  # the names are looked up later, when the user may have changed the model
    return _Reader(copy, deadline).read()


class _Reader:
    def __init__(self, proto: Any, deadline: Deadline) -> None:
        self._proto = proto
        self._deadline = deadline
        self._rows = IntegerRows()
        self._conditions = Conditions(self._rows)
        self._maxima = Maxima(self._rows, self._conditions)

    def read(self) -> LinearModel:
        proto, rows = self._proto, self._rows
        constraints = listed(proto.constraints)
        kinds = [self._kind_of(at, constraint) for at, constraint in enumerate(constraints)]
        self._read_variables()
        for at, (constraint, kind) in enumerate(zip(constraints, kinds, strict=True)):
            self._check_time()
            rows.source = at
            self._read_constraint(kind, getattr(constraint, kind), constraint.enforcement_literal)
        for literal in listed(proto.assumptions):
            rows.source = min(literal, ~literal)
            rows.add_clause([literal])
        costs, offset, maximise = self._read_objective()
        sign = -1 if maximise else 1
        loose = self._maxima.finish({column: sign * cost for column, cost in costs.items()})
        self._conditions.flush()

        lower, upper = np.array(rows.bounds, dtype=np.float64).reshape(-1, 2).T.copy()
        integer = np.ones(len(lower), dtype=np.bool_)
        names = _names(proto, [row.source for row in rows.rows])
        linear = Constraints(rows.matrix(), *rows.sides(), lower, upper, integer, *names)
        objective = Objective(np.zeros(len(lower)), offset, maximise)
        objective.costs[list(costs)] = list(costs.values())
        is_whole = not proto.has_floating_point_objective()
        self._check_sizes(linear, objective if is_whole else None)
        size = len(proto.variables)
        return LinearModel(linear, objective, is_whole, size, loose, self._conditions)

    def _kind_of(self, at: int, constraint: Any) -> str:
        self._check_time()
        for kind in _KINDS:
            if getattr(constraint, f"has_{kind}")():
                return kind
        others = (text for k, text in _OTHER_KINDS.items() if getattr(constraint, f"has_{k}")())
        raise UnreadableError(
            f"{self._name(at)} is {next(others, 'not linear')}, and the search reads only linear "
            "and Boolean constraints, maxima and minima"
        )

    def _read_variables(self) -> None:
        with_holes = {}
        for column, variable in enumerate(self._proto.variables):
            if column % _CLOCK_INTERVAL == 0:
                self._check_time()
            domain = variable.domain
            if (size := len(domain)) > 2:
                with_holes[column] = _domain(domain)
            self._rows.bounds.append((domain[0], domain[size - 1]))
        for column, domain in with_holes.items():
            self._rows.source = ~column
            self._conditions.require({column: 1}, domain)

    def _read_constraint(self, kind: str, body: Any, enforcement: Any) -> None:
        condition = listed(enforcement)
        escapes = [~literal for literal in condition]
        if kind == "linear":
            self._conditions.require(_terms(body), _domain(body.domain), condition)
        elif kind == "lin_max":
            target, *parts = (
                Affine(_terms(e), e.offset) for e in [body.target, *listed(body.exprs)]
            )
            self._maxima.require(target, parts, condition)
        elif kind == "bool_or":
            self._rows.add_clause([*listed(body.literals), *escapes])
        elif kind == "bool_and":
            for literal in listed(body.literals):
                self._rows.add_clause([literal, *escapes])
        else:
            literals = listed(body.literals)
            terms, constant = with_literals({}, ((literal, 1) for literal in literals))
            counts = {"exactly_one": [(1, 1)], "at_most_one": [(-UNBOUNDED, 1)]}.get(kind)
            counts = counts or [(odd, odd) for odd in range(1, len(literals) + 1, 2)]
            domain = [(lower - constant, upper - constant) for lower, upper in counts]
            self._conditions.require(terms, domain, condition)

    def _read_objective(self) -> tuple[dict[int, float], float, bool]:
        """The costs, the constant, and whether to maximise, all as the modeller wrote them."""
        if self._proto.has_floating_point_objective():
            given = self._proto.floating_point_objective
            return dict(_terms(given)), given.offset, given.maximize
        if not self._proto.has_objective():
            return {}, 0.0, False
        given = self._proto.objective
        if given.scaling_factor not in (-1, 0, 1) or len(given.domain) > 0:
            raise UnreadableError("the objective's proto has a scaling factor or a domain")
        sign = -1 if given.scaling_factor < 0 else 1
        costs = {column: float(sign * cost) for column, cost in _terms(given).items()}
        return costs, sign * given.offset, sign < 0

    def _check_sizes(self, linear: Constraints, objective: Objective | None) -> None:
        """Within `EXACT`, each number and each sum is the same as a double and as an integer."""
        sizes = np.maximum(np.maximum(-linear.col_lower, linear.col_upper), 1)
        for column in np.flatnonzero(sizes > EXACT)[:1]:
            raise UnreadableError(f"{self._name(~int(column))} {_TOO_LARGE}")
        indptr, indices, data = linear.matrix
        rows = np.repeat(np.arange(len(indptr) - 1), np.diff(indptr))
        for row in np.flatnonzero(np.bincount(rows, np.abs(data) * sizes[indices]) > EXACT)[:1]:
            name = self._name(self._rows.rows[row].source)
            raise UnreadableError(f"the terms of {name} {_TOO_LARGE}")
        if objective and np.abs(objective.costs) @ sizes + abs(objective.offset) > EXACT:
            raise UnreadableError(f"the objective {_TOO_LARGE}")

    def _check_time(self) -> None:
        if self._deadline.is_over():
            raise UnreadableError("there was no time to read the model")

    def _name(self, source: int) -> str:
        if source < 0:
            return f"variable {self._proto.variables[~source].name or ~source}"
        return f"constraint {self._proto.constraints[source].name or source}"


def _names(proto: Any, sources: list[int]) -> tuple[Callable[[int], str], Callable[[int], str]]:
    """Of the rows and of the columns. A row's own position would not be the modeller's."""

    def column_name(column: int) -> str:
        return str(proto.variables[column].name) if column < len(proto.variables) else ""

    def row_name(row: int) -> str:
        if (source := sources[row]) < 0:
            return column_name(~source) or f"#{~source}"
        return str(proto.constraints[source].name) or f"#{source}"

    return row_name, column_name


def _domain(field: Any) -> Domain:
    return [(field[at], field[at + 1]) for at in range(0, len(field), 2)]


def _terms(expression: Any) -> Terms:
    """A reference ~j stands for -x_j."""
    references, coefficients = listed(expression.vars), listed(expression.coeffs)
    pairs = zip(references, coefficients, strict=True)
    return summed((at, value) if at >= 0 else (~at, -value) for at, value in pairs)

"""Constraints that hold only under a condition, and domains with holes, as linear rows.

A big M for each constraint would hide the model's structure. So all that is said of one expression
e is put together: where exactly one of the literals l_k holds, and l_k implies e <= u_k, the row is
e <= sum(u_k * l_k). `load <= 10 if y` and `load == 0 if ~y` thus become `load <= 10 * y`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactlift._base.arguments import Reals
from exactlift._solvers.ortools.implications import Choice, choices_of, zeros_under
from exactlift._solvers.ortools.integer_rows import (
    UNBOUNDED,
    IntegerRows,
    Interval,
    Terms,
    with_literals,
)

Domain = list[Interval]
"""Closed intervals, apart and in rising order."""


class Option(NamedTuple):
    """The claim that the terms add up to a value in the interval."""

    terms: Terms
    interval: Interval


@dataclass
class _Expression:
    terms: Terms
    source: int
    cases: dict[int, Domain] = field(default_factory=dict)
    """Where the expression lies if a literal holds."""


class Conditions:
    """The rows allow the same values of the model's variables as the constraints. Some wait for
    `flush`."""

    def __init__(self, rows: IntegerRows) -> None:
        self._rows = rows
        self._expressions: dict[frozenset[tuple[int, int]], _Expression] = {}
        self._selectors: list[dict[int, Option]] = []

    def require(self, terms: Terms, domain: Domain, condition: Sequence[int] = ()) -> None:
        """The terms add up to a value in the domain, if all literals of the condition hold."""
        if len(domain) == 1 and not condition:
            self._rows.add(terms, *domain[0])
            return
        reach = self._rows.reach(terms)
        domain = _intersection(domain, [reach])
        if domain == [reach]:
            return
        if not domain:
            self._rows.add_clause(~literal for literal in condition)
        elif len(condition) == 1:
            self._add_case(terms, condition[0], domain)
        elif len(domain) > 1:
            self.require_any([Option(terms, interval) for interval in domain], condition)
        else:
            self._add_big_m_rows(terms, domain[0], condition)

    def require_any(self, options: Sequence[Option], condition: Sequence[int] = ()) -> None:
        """One of the options holds under the condition. Each gets a new literal that selects it."""
        selectors = {self._rows.new_literal(): option for option in options}
        self._selectors.append(selectors)
        self._rows.add(dict.fromkeys(selectors, 1), 0 if condition else 1, 1)
        if condition:
            self._rows.add_clause([*selectors, *(~literal for literal in condition)])
        for selector, (terms, interval) in selectors.items():
            self.require(terms, [interval], [selector])

    def flush(self) -> None:
        for expression in list(self._expressions.values()):
            self._rows.source = expression.source
            self._note_value_literals(expression)
            self._select_intervals(expression)
        expressions = self._expressions.values()
        literals = {lit for e in expressions if len(e.cases) > 1 for lit in e.cases}
        choices = choices_of(self._rows, literals)
        capacities = [expression for expression in expressions if _is_capacity(expression)]
        for expression in expressions:
            if not _is_capacity(expression):
                self._add_rows(expression, choices)
        self._note_closed_capacities(capacities)
        for expression in capacities:
            self._add_rows(expression, choices)
        self._expressions.clear()

    def select(self, x: Reals) -> None:
        """Fills in the new literals of a point that has the model's own variables."""
        for selectors in self._selectors:
            is_open = True
            for selector, (terms, (lower, upper)) in selectors.items():
                value = sum(coefficient * x[column] for column, coefficient in terms.items())
                x[selector] = is_open and lower <= value <= upper
                is_open = is_open and not x[selector]

    def _add_case(self, terms: Terms, literal: int, domain: Domain) -> None:
        if terms[min(terms)] < 0:
            terms = {column: -coefficient for column, coefficient in terms.items()}
            domain = [(-upper, -lower) for lower, upper in reversed(domain)]
        new = _Expression(terms, self._rows.source)
        cases = self._expressions.setdefault(frozenset(terms.items()), new).cases
        cases[literal] = _intersection(cases.get(literal, domain), domain)

    def _add_big_m_rows(self, terms: Terms, interval: Interval, condition: Sequence[int]) -> None:
        """e <= u + (most - u) * sum(1 - l), and likewise from below."""
        for is_upper, side, limit in zip((0, 1), interval, self._rows.reach(terms), strict=True):
            if side != limit:
                weights = [(~literal, side - limit) for literal in condition]
                self._add_side(*with_literals(terms, weights), side, bool(is_upper))

    def _add_side(self, terms: Terms, constant: int, side: int, is_upper: bool) -> None:
        side -= constant
        self._rows.add(terms, *((-UNBOUNDED, side) if is_upper else (side, UNBOUNDED)))

    def _note_value_literals(self, expression: _Expression) -> None:
        """If each value k has a literal with `e == k if l_k` and `e != k if ~l_k`, then exactly one
        l_k holds. Given that row, the second kind of constraint follows from the first."""
        cases, (least, most) = expression.cases, self._rows.reach(expression.terms)
        literals = {}
        for literal, domain in cases.items():
            if len(domain) == 1 and (value := domain[0][0]) == domain[0][1]:
                others = _intersection([(least, value - 1), (value + 1, most)], [(least, most)])
                if cases.get(~literal) == others:
                    literals[value] = literal
        if len(literals) == most - least + 1 > 2:
            terms, constant = with_literals({}, ((literal, 1) for literal in literals.values()))
            self._rows.add(terms, 1 - constant, 1 - constant)
            for literal in literals.values():
                del cases[~literal]

    def _select_intervals(self, expression: _Expression) -> None:
        """Leaves only cases whose domain is one interval."""
        for literal, domain in list(expression.cases.items()):
            if len(domain) != 1:
                del expression.cases[literal]
                self.require_any([Option(expression.terms, part) for part in domain], [literal])

    def _add_rows(self, expression: _Expression, choices: dict[int, list[Choice]]) -> None:
        self._rows.source = expression.source
        cases = {literal: domain[0] for literal, domain in expression.cases.items()}
        while cases:
            first = next(iter(cases))
            choice = max(
                [Choice(frozenset((first, ~first)), True), *choices.get(first, ())],
                key=lambda choice: len(cases.keys() & choice.literals),
            )
            chosen = {lit: cases.pop(lit) for lit in sorted(cases.keys() & choice.literals)}
            is_complete = choice.is_required and len(chosen) == len(choice.literals)
            self._add_choice_rows(expression.terms, chosen, is_complete)

    def _add_choice_rows(self, terms: Terms, cases: dict[int, Interval], is_complete: bool) -> None:
        """e <= b + sum((u_k - b) * l_k), and likewise from below. At most one l_k holds, and b is
        the most that e can be. If one must hold, any b gives the same row, and 0 the plainest."""
        if is_complete and all(lower == upper for lower, upper in cases.values()):
            terms, constant = with_literals(terms, ((lit, -cases[lit][0]) for lit in cases))
            self._rows.add(terms, -constant, -constant)
            return
        for is_upper, limit in enumerate(self._rows.reach(terms)):
            if any(interval[is_upper] != limit for interval in cases.values()):
                base = 0 if is_complete else limit
                weights = [(literal, base - cases[literal][is_upper]) for literal in cases]
                self._add_side(*with_literals(terms, weights), base, bool(is_upper))

    def _note_closed_capacities(self, capacities: list[_Expression]) -> None:
        """`load <= 10 if y` gains the case `load == 0 if ~y`, if rows say so of each item."""
        zeros = zeros_under(self._rows, {~lit for e in capacities for lit in e.cases})
        for expression in capacities:
            closed = ~next(iter(expression.cases))
            if expression.terms.keys() <= zeros[closed]:
                expression.cases[closed] = [(0, 0)]


def _is_capacity(expression: _Expression) -> bool:
    """Whether it is a sum that one literal limits, and of which nothing else is said."""
    if len(expression.terms) < 2 or len(expression.cases) != 1:
        return False
    [[(lower, upper)]] = expression.cases.values()
    return lower < upper


def _intersection(first: Domain, second: Domain) -> Domain:
    common, i, j = [], 0, 0
    while i < len(first) and j < len(second):
        lower, upper = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if lower <= upper:
            common.append((lower, upper))
        i, j = (i + 1, j) if first[i][1] < second[j][1] else (i, j + 1)
    return common

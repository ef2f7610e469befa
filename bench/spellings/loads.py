"""Helper columns for an agent's load, which hold its limit or are only reported."""

import math

from bench.common.linear_model import Column, Row, Terms
from bench.spellings.rewriting import Capacity, Rewriting, split, times


def load_variables(rewriting: Rewriting) -> None:
    for capacity in rewriting.capacities():
        capacity.limit({rewriting.define(capacity.load): 1}, capacity.size)


def integer_loads_with_bounds(rewriting: Rewriting) -> None:
    """As in CP-SAT, where each variable is made with its range."""
    for capacity in rewriting.capacities():
        load = rewriting.define(capacity.load, integer=True)
        rewriting.model.columns[load].lower, rewriting.model.columns[load].upper = 0, capacity.size
        capacity.limit({load: 1}, capacity.size)
        if capacity.opening is None:
            rewriting.model.rows.remove(capacity.row)


def loads_from_above(rewriting: Rewriting) -> None:
    for capacity in rewriting.capacities():
        capacity.limit({rewriting.define(capacity.load, sense=1): 1}, capacity.size)


def _small_capacities(rewriting: Rewriting) -> list[Capacity]:
    """As a share of a big M, an overload would pass within the tolerance and change the optimum."""
    return [capacity for capacity in rewriting.capacities() if capacity.size < 1e5]


def share_variables(rewriting: Rewriting) -> None:
    for capacity in _small_capacities(rewriting):
        capacity.limit({rewriting.define(times(capacity.load, 1 / capacity.size)): 1}, 1)


def weights_as_shares(rewriting: Rewriting) -> None:
    for capacity in _small_capacities(rewriting):
        capacity.limit(times(capacity.load, 1 / capacity.size), 1)


def running_loads(rewriting: Rewriting) -> None:
    """Each column adds some more jobs to the one before, as a stock does."""
    for capacity in rewriting.capacities():
        so_far: Terms = {}
        for part in split(capacity.load, 4):
            so_far = {rewriting.define(so_far | part): 1}
        capacity.limit(so_far, capacity.size)


def quantities(rewriting: Rewriting) -> None:
    """`shipped == demand * x` for each pair."""
    for capacity in rewriting.capacities():
        shipped = [rewriting.define({at: weight}) for at, weight in capacity.load.items()]
        capacity.limit(dict.fromkeys(shipped, 1), capacity.size)


def slack_variables(rewriting: Rewriting) -> None:
    for capacity in rewriting.capacities():
        capacity.row.terms[rewriting.model.add(Column(0, 0, math.inf, False))] = 1
        capacity.row.lower = capacity.row.upper


def largest_excess(rewriting: Rewriting) -> None:
    """CVXPY's form of `max(load - size) <= 0`."""
    if capacities := rewriting.capacities():
        excess = rewriting.model.add(Column(0, -math.inf, math.inf, False))
        for capacity in capacities:
            capacity.row.terms[excess] = -1
        rewriting.model.rows.append(Row({excess: 1}, upper=0))


def summed_excess(rewriting: Rewriting) -> None:
    """CVXPY's form of `sum(pos(load - size)) <= 0`."""
    excesses: Terms = {}
    for capacity in rewriting.capacities():
        excess = rewriting.model.add(Column(0, -math.inf, math.inf, False))
        capacity.row.terms[excess], excesses[excess] = -1, 1
        rewriting.model.rows.append(Row({excess: 1}, lower=0))
    if excesses:
        rewriting.model.rows.append(Row(excesses, upper=0))


def reported_loads(rewriting: Rewriting) -> None:
    """Each load, and their total."""
    if loads := [rewriting.define(capacity.load) for capacity in rewriting.capacities()]:
        rewriting.define(dict.fromkeys(loads, 1))


def reported_shares(rewriting: Rewriting) -> None:
    """Each percentage, and a column above them all."""
    shares = [rewriting.define(times(c.load, 100 / c.size)) for c in rewriting.capacities()]
    if shares:
        peak = rewriting.model.add(Column(0, 0, math.inf, False))
        rewriting.model.rows += [Row({share: 1, peak: -1}, upper=0) for share in shares]


def reported_counts(rewriting: Rewriting) -> None:
    for capacity in rewriting.capacities():
        rewriting.define(dict.fromkeys(capacity.load, 1), integer=True)


def reported_agent_numbers(rewriting: Rewriting) -> None:
    for job in rewriting.jobs():
        rewriting.define({at: number for number, at in enumerate(job.terms, 1)}, integer=True)


def bounded_agent_numbers(rewriting: Rewriting) -> None:
    for job in rewriting.jobs():
        at = rewriting.define({at: number for number, at in enumerate(job.terms)}, integer=True)
        column = rewriting.model.columns[at]
        column.lower, column.upper = 0, len(job.terms) - 1

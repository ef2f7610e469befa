"""Rewrites any model in seeded, equivalent ways."""

from collections.abc import Callable, Collection
from random import Random

from bench.common.linear_model import LinearModel
from bench.spellings import choices, columns, loads, objectives, openings, parts, rows
from bench.spellings.rewriting import Rewriting

# They are applied in this order, so that those which look for jobs and capacities come before those
# that hide them. A way that finds nothing to work on changes nothing.
_IN_ORDER: list[Callable[[Rewriting], None]] = [
    parts.the_model_twice,
    *(choices.dominated_choices, choices.forbidden_by_rows, choices.forbidden_by_one_row),
    *(choices.regrets, choices.forbidden_by_cost, choices.forbidden_by_bounds),
    *(loads.reported_loads, loads.reported_shares, loads.reported_counts),
    *(loads.reported_agent_numbers, objectives.reported_cost, rows.redundant_rows),
    loads.bounded_agent_numbers,
    *(choices.jobs_at_least_once, choices.jobs_optional_with_a_reward, choices.jobs_by_pairs),
    *(choices.unserved_at_a_huge_cost, choices.overtime_at_a_huge_cost),
    choices.breach_at_a_huge_cost,
    *(openings.free_openings, openings.opening_also_by_pairs, openings.opening_by_a_big_m),
    *(openings.opening_by_a_count, openings.opening_by_pairs, openings.opening_by_indicators),
    *(openings.continuous_openings, openings.available_capacities),
    *(loads.weights_as_shares, loads.load_variables, loads.integer_loads_with_bounds),
    *(loads.loads_from_above, loads.share_variables, loads.running_loads, loads.quantities),
    *(loads.slack_variables, loads.largest_excess, loads.summed_excess),
    *(columns.closed_in_place_of_open, columns.fixed_columns, parts.an_unrelated_lp),
    *(objectives.cost_of_each_job, objectives.cost_in_parts, objectives.cost_in_levels),
    *(objectives.profit_as_revenue_less_cost, objectives.integer_total_cost),
    *(objectives.total_cost, objectives.total_cost_from_above, objectives.scaled_objective),
    *(objectives.negated_objective, objectives.constant_as_a_column),
    *(columns.integers_without_bounds, columns.copied_columns, columns.complemented_columns),
    *(columns.unused_columns, rows.ranged_rows, columns.bounds_as_rows),
    *(rows.equations_as_two_rows, rows.duplicate_rows, rows.empty_and_free_rows),
    *(rows.scaled_rows, rows.negated_rows, rows.shuffled_rows, columns.shuffled_columns),
]
WAYS = {way.__name__: way for way in _IN_ORDER}


def rewrite(model: LinearModel, ways: Collection[str], seed: int) -> Rewriting:
    """`LinearModel.of(task)` and `.task()` lead from arrays and back to them."""
    if unknown := set(ways) - WAYS.keys():
        raise ValueError(f"there is no way called {min(unknown)!r}")
    rewriting = Rewriting(model, Random(f"{seed} {sorted(ways)}"))
    for name, way in WAYS.items():
        if name in ways:
            way(rewriting)
    return rewriting


def mixture(model: LinearModel, ways: Collection[str], seed: int) -> list[str]:
    """Three to six of the ways, if there are so many, each of which still changes something."""
    random = Random(seed)
    wanted, chosen = random.randint(3, 6), set[str]()
    for name in random.sample(sorted(ways), len(ways)):
        if len(chosen) < wanted and _all_apply(model, chosen | {name}):
            chosen.add(name)
    return [name for name in WAYS if name in chosen]


def _all_apply(model: LinearModel, ways: Collection[str]) -> bool:
    rewriting = Rewriting(model, Random(0))
    for name in (name for name in WAYS if name in ways):
        before = repr(rewriting.model)
        WAYS[name](rewriting)
        if repr(rewriting.model) == before:
            return False
    return True

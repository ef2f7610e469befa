"""Agents with several rows each."""

import signal
import threading

import numpy as np
import pytest
from scipy import sparse

from search.search_models import assignment, from_parts


def with_rows(model, *parts):
    return from_parts(model.costs, (model.matrix, model.row_lower, model.row_upper), *parts)


def resource(loads, share):
    return sparse.block_diag(loads[:, None]), -np.inf, share * loads.sum(axis=1) / len(loads)


def resources(agents, jobs, count, seed=1, share=0.95):
    loads = np.random.default_rng([seed, count]).integers(1, 101, (count - 1, agents, jobs))
    return with_rows(assignment(agents, jobs, seed), *(resource(each, share) for each in loads))


def each_agent(agents, rows):
    return sparse.kron(sparse.eye(agents), sparse.csr_array(np.array(rows, dtype=float)))


def periods(machines, jobs, seed):
    """No row holds all the jobs of a machine."""
    random = np.random.default_rng(seed)
    starts, lengths, loads = random.integers([[0], [3], [10]], [[12], [7], [61]], (3, jobs))
    rows = [loads * ((starts <= time) & (time < starts + lengths)) for time in np.unique(starts)]
    return from_parts(
        random.integers(10, 51, (machines, jobs)),
        (each_agent(machines, rows), -np.inf, 1.3 * np.max(np.sum(rows, axis=1)) / machines),
        (sparse.hstack([sparse.eye(jobs)] * machines), 1, 1),
    )


def with_extras(seed):
    """Decimal loads of both signs, counts, conflicts and least loads."""
    random = np.random.default_rng(seed)
    pairs = [np.isin(range(16), random.choice(16, 2, replace=False)) for _ in range(8)]
    return with_rows(
        assignment(4, 16, seed),
        resource(random.integers(-300, 1000, (4, 16)) / 100, 1.1),
        (each_agent(4, [np.ones(16)]), 3, 5),
        (each_agent(4, pairs), -np.inf, 1),
        (each_agent(4, [random.integers(1, 10, 16)]), 12, np.inf),
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "make",
    [lambda seed: resources(3, 14, 3, seed, 1.1), lambda seed: periods(3, 20, seed), with_extras],
)
def test_the_optimum_is_that_of_a_solver(make, seed):
    model = make(seed)
    outcome = model.search()
    assert outcome.status == "optimal"
    assert outcome.objective == pytest.approx(model.optimum())
    model.check_solution(outcome)


def test_all_periods_of_a_machine_form_one_block():
    assert periods(3, 20, 0).search().structure.startswith("3 capacity constraints")


def test_three_resources_take_few_nodes_on_any_number_of_threads():
    """With one row kept and two priced, it takes over 10,000."""
    model = resources(6, 30, 3, share=0.85)
    outcome = model.search()
    assert outcome.status == "optimal"
    assert outcome.nodes < 2000
    assert model.search(threads=3).objective == outcome.objective


@pytest.mark.parametrize("count", [4, 50])
def test_a_time_limit_holds_inside_hard_blocks(count):
    """The root packs these blocks with all their rows, which only a work limit can end."""
    model = resources(3, 240, count, share=0.95)
    outcome = model.search(time_limit=0.5)
    assert outcome.status == "time_limit"
    assert outcome.x is None or outcome.bound <= outcome.objective


def test_ctrl_c_holds_inside_hard_blocks():
    model = resources(3, 240, 50, share=0.95)
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    assert model.search(time_limit=60).status == "interrupted"

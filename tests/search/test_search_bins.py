"""Models with interchangeable bins. The C++ soak compares small ones with enumeration."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import exactlift
from bench.common.data import task_in
from bench.packing import resources
from bench.packing.instances import instances, solve
from bench.packing.models import KINDS, generate
from exactlift._base.clock import Deadline
from exactlift._search import Search
from exactlift._search.executor import Recipe, SharedSearch
from public_data import DATA, needs_data


def written(tmp_path, builder):
    builder.write(path := tmp_path / "model.mps")
    return task_in(path)


def small(kind):
    """Small enough for HiGHS alone."""
    if "cutting" in kind:
        return generate(kind, 0, lengths=3)
    if "machines" in kind:
        return generate(kind, 1, jobs=12)
    if "fit" in kind:
        return generate(kind, 1, bins=4)
    if "knapsack" in kind or "size" in kind:
        return generate(kind, 1, items=10)
    return generate(kind, 1, items=9, bins=9)


def optimum_by_highs(builder):
    builder.highs.run()
    assert builder.highs.modelStatusToString(builder.highs.getModelStatus()) == "Optimal"
    return builder.highs.getObjectiveValue()


@pytest.mark.parametrize("kind", KINDS)
def test_each_spelling_has_the_optimum_of_highs(tmp_path, kind):
    task = written(tmp_path, small(kind))
    outcome = Search(task.constraints, task.objective).run()
    assert outcome.status == "optimal"
    assert outcome.objective == outcome.bound == pytest.approx(optimum_by_highs(small(kind)))


@pytest.mark.parametrize("kind", KINDS)
def test_each_spelling_is_proved_as_bins_and_gives_no_fixings(tmp_path, kind):
    task = written(tmp_path, generate(kind, 1))
    search = Search(task.constraints, task.objective)
    assert search.run().status == "optimal"
    assert search.statistics()["refused packings"] == 0
    assert search.fixings()[0].size == 0


def test_attach_ends_with_our_proof():
    highs = generate("with ordered loads", 1).highs
    attachment = exactlift.attach(highs)
    highs.run()
    assert attachment.outcome.structure.startswith("36 bins of 1 kind, for 70 items")
    assert attachment.outcome.status == "optimal"
    assert highs.modelStatusToString(highs.getModelStatus()) == "Optimal"
    assert highs.getObjectiveValue() == pytest.approx(attachment.outcome.bound)


@pytest.mark.parametrize("kind", resources.KINDS)
def test_several_resources_have_the_optimum_of_highs(tmp_path, kind):
    task = written(tmp_path, resources.generate(kind, 1, items=10))
    outcome = Search(task.constraints, task.objective).run()
    assert outcome.status == "optimal"
    optimum = optimum_by_highs(resources.generate(kind, 1, items=10))
    assert outcome.objective == outcome.bound == pytest.approx(optimum)


@pytest.mark.parametrize("kind", resources.KINDS)
def test_several_resources_are_proved_as_bins(tmp_path, kind):
    task = written(tmp_path, resources.generate(kind, 1))
    search = Search(task.constraints, task.objective)
    outcome = search.run()
    assert outcome.status == "optimal"
    assert outcome.structure.endswith("resources")
    # No row against symmetry has told the bins apart.
    assert re.match(r"\d+ (bins of [123] kind|identical machines)", outcome.structure)
    assert search.statistics()["refused packings"] == 0


def with_a_row_for_each_bin(coefficients, **sides):
    builder = generate("with a bin for every item", 1, items=9, bins=5)
    for cells in np.arange(45).reshape(5, 9):
        builder.row((coefficients, cells), **sides)
    return builder


@pytest.mark.parametrize(
    ("coefficients", "upper", "ending", "bins"),
    [
        (1, 2, "with 2 resources", 5),
        ([1, 1, 1, 1, 1, 1, 0, 0, 0], 2, "with 2 resources", 4),
        (1, 4, "9 items of 9 kinds", 4),  # no five items fit
        (range(1, 10), 45, "9 items of 9 kinds", 4),
    ],
)
def test_a_further_row_is_a_resource_if_it_can_bind(tmp_path, coefficients, upper, ending, bins):
    task = written(tmp_path, with_a_row_for_each_bin(coefficients, upper=upper))
    search = Search(task.constraints, task.objective)
    outcome = search.run()
    assert (outcome.status, outcome.objective) == ("optimal", bins)
    assert outcome.structure.endswith(ending)
    assert search.statistics()["handed over"] == 0


def test_a_row_that_matters_hands_the_model_over(tmp_path):
    task = written(tmp_path, with_a_row_for_each_bin(1, lower=1))
    search = Search(task.constraints, task.objective)
    outcome = search.run()
    assert (outcome.status, outcome.objective) == ("optimal", 5)
    assert search.statistics()["handed over"] == 1
    assert "capacity constraints" in outcome.structure


def test_a_start_and_a_gap_end_the_search_before_the_tree(tmp_path):
    task = written(tmp_path, generate("multiple knapsack", 0))
    exact = Search(task.constraints, task.objective).run()
    off = "bin heuristics", "full proofs"
    search = Search(task.constraints, task.objective, gap=0.02, off=off)
    assert search.offer(exact.x)
    rough = search.run()
    assert (rough.status, rough.objective, rough.nodes) == ("optimal", exact.objective, 0)
    assert exact.nodes > 0
    assert 1.02 * exact.objective <= rough.bound <= exact.objective


def test_threads_and_an_executor_find_the_optimum_without_heuristics(tmp_path):
    task = written(tmp_path, generate("multiple knapsack", 0))
    optimum = Search(task.constraints, task.objective).run().objective
    threaded = Search(task.constraints, task.objective, threads=3, off=["bin heuristics"]).run()
    search = Search(task.constraints, task.objective, off=["bin heuristics"])
    with ThreadPoolExecutor(2) as executor:
        recipe = Recipe(task.constraints, task.objective, 0.0)
        shared = SharedSearch(search, recipe, executor).run(Deadline(), None)
    for outcome in threaded, shared:
        assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", optimum, optimum)


def test_lent_nodes_come_back_into_the_proof(tmp_path):
    task = written(tmp_path, generate("multiple knapsack", 0))
    owner, borrower, alone = (
        Search(task.constraints, task.objective, off=["bin heuristics"]) for _ in range(3)
    )
    while (outcome := owner.run(0.002)).status == "time_limit":
        if lent := owner.lend():
            owner.settle(lent[0], borrower.work_on(lent[1], 0.01))
    assert (outcome.status, outcome.objective) == ("optimal", alone.run().objective)
    assert owner.statistics()["settled loans"] > 0


@needs_data
@pytest.mark.parametrize(
    "name",
    [
        "trucks",
        "trucks_sym",
        "cutting_stock",
        "makespan_identical",
        "multi_knapsack",
        "vm_seed2",
        "vm_seed3",
    ],
)
def test_models_as_practitioners_write_them_are_proved(name):
    task = task_in(DATA / "everyday" / f"{name}.mps.gz")
    search = Search(task.constraints, task.objective)
    assert search.run().status == "optimal"
    assert search.statistics()["handed over"] == 0


@needs_data
@pytest.mark.parametrize(
    "start",
    [
        "bins/Falk",
        "bins/Wae",
        "bins/ANI201_201_2500_NR_1",
        "makespan",
        "vectors/class1",
        "vectors/class9",
        "vectors/VMP_B",
    ],
)
def test_published_optima_are_met(start):
    for instance in instances(start):
        result = solve(instance.file, 60)
        assert (result["status"], result["objective"]) == ("optimal", instance.optimum)

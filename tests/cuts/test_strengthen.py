import csv

import highspy
import numpy as np
import pytest

import exactlift
from assignment import as_lp, generate
from public_data import DATA, needs_data


def read(path):
    model = highspy.Highs()
    model.silent()
    model.readModel(str(path))
    return model


def solved(model, relaxation=False):
    model.setOptionValue("solve_relaxation", relaxation)
    model.run()
    return model.getObjectiveValue()


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text(as_lp(*generate()))
    return path


@pytest.mark.parametrize("method", ["auto", "cover", "exact"])
def test_the_added_cuts_give_the_reported_bound_and_keep_the_optimum(path, method):
    model, plain = read(path), read(path)
    result = exactlift.strengthen(model, method=method)
    assert model.getNumRow() - plain.getNumRow() == len(result.cuts) < result.stats.cuts
    assert result.bounds[0] == pytest.approx(solved(plain, relaxation=True))
    assert result.bounds[-1] == pytest.approx(solved(model, relaxation=True))
    assert result.bounds[-1] > result.bounds[0] + 1
    assert solved(model) == pytest.approx(solved(plain))


def test_ctrl_c_keeps_the_cuts_so_far_and_the_model_as_it_was(path):
    def interrupt(number, _bound, _cuts):
        if number == 2:
            raise KeyboardInterrupt

    model = read(path)
    result = exactlift.strengthen(model, progress=interrupt)
    assert (result.outcome, result.rounds) == ("interrupted", 2)
    assert model.getLp().integrality_ == read(path).getLp().integrality_
    assert solved(model, relaxation=True) == pytest.approx(result.bounds[2])


def test_limits_end_the_loop(path):
    assert exactlift.strengthen(read(path), max_rounds=1).rounds == 1
    assert exactlift.strengthen(read(path), time_limit=0).outcome == "time_limit"


def test_the_plot_shows_each_bound(path):
    result = exactlift.strengthen(read(path))
    assert np.array_equal(result.plot("$a_b$").axes[0].lines[0].get_ydata(), result.bounds)


@needs_data
@pytest.mark.parametrize(
    "name", ["gap/c05100", "cpmp/cpmp01", "sscflp/diaz01", "miplib/p0033", "miplib/lseu"]
)
def test_exact_cuts_reach_the_published_closure(name):
    with (DATA / "values.tsv").open() as file:
        lines = {line["file"]: line for line in csv.DictReader(file, delimiter="\t")}
    known = lines[f"{name}.mps.gz"]
    result = exactlift.strengthen(read(DATA / known["file"]), method="exact")
    gap = float(known["objective"]) - float(known["lp_bound"])
    assert result.outcome == "converged"
    assert result.bounds[-1] == pytest.approx(float(known["closure_bound"]), abs=0.005 * gap)

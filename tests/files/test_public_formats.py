"""Files from other projects' test suites are read as SCIP reads them, or refused."""

import csv
from pathlib import Path

import pytest
from model_samples import highs_view, optimum, scip_view

from exactlift._files import ModelFileError, read_model, write_model
from public_data import DATA, needs_data

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore::exactlift._files.ModelFileWarning")]

FORMATS = DATA / "formats"
REFUSED = {
    "cuopt/good-mip-mps-no-bounds.mps": "no ENDATA",
    "cuopt/good-mps-1-comments.mps": "not defined",
    "cuopt/good-mps-free-ranges.mps": "duplicate",
    "cuopt/good-mps-rhs-cost.mps": "no ENDATA",
    "cuopt/lp_model_with_var_bounds.mps": "several sets",
    "highs/semi-continuous.lp": "semi-continuous",
    "highs/semi-continuous.mps": "semi-continuous",
    "highs/semi-integer.lp": "semi-integer",
    "highs/semi-integer.mps": "semi-integer",
    "moi/model1.lp": "SOS",
    "moi/model1_tricky.lp": "quadratic",
    "moi/stacked_data.mps": "duplicate",
    "scip/semicon1.mps": "semi-continuous",
}
# SCIP rejects these, or changes the blanks in their names. The values are the sum of the costs,
# the objective constant and the number of rows, as the text of each file gives them.
BEYOND_SCIP = {
    "cuopt/good-fixed-mps-2.mps": (0.3, 0, 2),
    "cuopt/good-mps-fixed-no-name.mps": (0.3, 0, 2),
    "cuopt/good-mps-fixed-two-objectives-objname.mps": (0, 0, 2),
    "highs/dD2e.mps": (-3, 0, 0),
    "moi/model2.lp": (0, 2.5, 4),
    "scip/forplan_begin.mps": (0.05257, 0, 3),
}
FILES = sorted(path.relative_to(FORMATS).as_posix() for path in FORMATS.glob("*/*"))


@pytest.mark.parametrize("name", [name for name in FILES if name not in REFUSED | BEYOND_SCIP])
def test_read_as_scip_does(name: str) -> None:
    assert highs_view(read_model(FORMATS / name)) == scip_view(FORMATS / name)


@pytest.mark.parametrize("name", BEYOND_SCIP)
def test_read_where_scip_cannot_tell(name: str) -> None:
    lp = read_model(FORMATS / name).getLp()
    assert (sum(lp.col_cost_), lp.offset_, lp.num_row_) == pytest.approx(BEYOND_SCIP[name])


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_reason(name: str) -> None:
    with pytest.raises(ModelFileError, match=REFUSED[name]):
        read_model(FORMATS / name)


@pytest.mark.parametrize("extension", ["mps", "lp"])
def test_a_written_benchmark_keeps_its_published_lp_bound(tmp_path: Path, extension: str) -> None:
    with (DATA / "values.tsv").open() as file:
        entry = next(csv.DictReader(file, delimiter="\t"))
    write_model(read_model(DATA / entry["file"]), tmp_path / f"out.{extension}")
    highs = read_model(tmp_path / f"out.{extension}")
    highs.setOptionValue("solve_relaxation", True)
    assert optimum(highs) == pytest.approx(float(entry["lp_bound"]))

"""The solutions kept in bench/, checked in whole numbers on the model as HiGHS reads it."""

from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy import sparse

from public_data import DATA, needs_data

FOLDER = Path(__file__).resolve().parents[2] / "bench" / "search" / "best_solutions"


@needs_data
@pytest.mark.parametrize(
    ("name", "best_known"), [("d20200", 12238), ("d20400", 24567), ("d30900", 54838)]
)
def test_a_kept_solution_is_feasible_and_beats_the_best_known_value(name, best_known):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(DATA / "gap" / f"{name}.mps.gz"))
    model = highs.getLp()
    values = dict(map(str.split, (FOLDER / f"{name}.sol").read_text().splitlines()))
    x = np.array([int(values.get(column, 0)) for column in model.col_names_])
    entries = model.a_matrix_
    activities = sparse.csc_array((entries.value_, entries.index_, entries.start_)) @ x
    assert set(x) == {0, 1}
    assert ((model.row_lower_ <= activities) & (activities <= model.row_upper_)).all()
    assert x @ model.col_cost_ + model.offset_ == int(values["=obj="]) < best_known

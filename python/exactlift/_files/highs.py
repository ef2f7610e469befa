"""Between a named model and a Highs object. HiGHS is loaded only when one of these is called."""

from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from exactlift._base.names import fresh_names, repeats

from .errors import Refusal, StrPath, quote, reporting_on
from .model import NamedModel
from .read import read_arrays

if TYPE_CHECKING:
    import highspy

# The least value that HiGHS accepts for small_matrix_value.
_SMALLEST_COEFFICIENT = 1e-12
# highspy can neither set nor get the name of an objective.
_OBJECTIVE_NAMES: "WeakKeyDictionary[highspy.Highs, str]" = WeakKeyDictionary()


def read_model(path: StrPath) -> "highspy.Highs":
    """As `read_arrays`, but into a Highs object that prints nothing."""
    with reporting_on(path):
        # The arrays are freed before HiGHS makes its own copy.
        return _Staged(read_arrays(path)).load()


def to_highs(model: NamedModel) -> "highspy.Highs":
    return _Staged(model).load()


class _Staged:
    """A model in the form in which HiGHS takes it."""

    def __init__(self, model: NamedModel) -> None:
        import highspy

        rows, objective = model.constraints, model.objective
        indptr, indices, data = rows.matrix
        self.objective_name = model.objective_name
        self.integers = np.flatnonzero(rows.integer).astype(np.int32)
        self.smallest, self.largest = np.abs(data).min(initial=1), np.abs(data).max(initial=1)
        lp: Any = highspy.HighsLp()
        lp.model_name_ = model.name
        lp.num_col_, lp.num_row_ = len(model.column_names), len(model.row_names)
        lp.col_names_ = list(model.column_names)
        lp.row_names_ = list(model.row_names)
        lp.sense_ = highspy.ObjSense.kMaximize if objective.maximise else highspy.ObjSense.kMinimize
        lp.col_cost_, lp.offset_ = objective.costs, objective.offset
        # A memoryview yields plain numbers, which convert twice as fast as NumPy's.
        lp.col_lower_, lp.col_upper_ = rows.col_lower.data, rows.col_upper.data
        lp.row_lower_, lp.row_upper_ = rows.row_lower.data, rows.row_upper.data
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.num_col_, matrix.num_row_ = lp.num_col_, lp.num_row_
        matrix.start_, matrix.index_, matrix.value_ = indptr.data, indices.data, data.data
        self.lp = lp

    def load(self) -> "highspy.Highs":
        import highspy

        highs: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        # These limits also steer the solver, so they move only for a model that needs it.
        defaults = highs.getOptions()
        if self.smallest <= defaults.small_matrix_value:
            highs.setOptionValue("small_matrix_value", _SMALLEST_COEFFICIENT)
        if self.largest >= defaults.large_matrix_value:
            highs.setOptionValue("large_matrix_value", highspy.kHighsInf)
        if highs.passModel(self.lp) == highspy.HighsStatus.kError:
            raise Refusal("HiGHS rejects the model's bounds or coefficients")
        if count := self.integers.size:
            highs.changeColsIntegrality(count, self.integers, np.ones(count, np.uint8))
        _OBJECTIVE_NAMES[highs] = self.objective_name
        return highs


def from_highs(highs: "highspy.Highs") -> NamedModel:
    """Refuses what goes beyond a linear model, and names what has no name."""
    import highspy

    from exactlift._solvers.highs.read import read_highs

    lp = highs.getLp()
    kinds = set(map(int, lp.integrality_))
    beyond_linear = {
        "quadratic terms": highs.getHessianNumNz() > 0,
        "semi-continuous variables": int(highspy.HighsVarType.kSemiContinuous) in kinds,
        "semi-integer variables": int(highspy.HighsVarType.kSemiInteger) in kinds,
    }
    for feature, present in beyond_linear.items():
        if present:
            raise Refusal(f"{feature} cannot be written")
    if lp.num_col_ == 0:
        raise Refusal("the model is empty: it has no columns")
    constraints, objective = read_highs(highs)
    if not np.isfinite(objective.costs).all() or not np.isfinite(objective.offset):
        raise Refusal("the objective has an infinite coefficient or constant")
    return NamedModel(
        constraints,
        objective,
        _named(lp.col_names_, lp.num_col_, "column"),
        _named(lp.row_names_, lp.num_row_, "row"),
        lp.model_name_,
        _OBJECTIVE_NAMES.get(highs, ""),
    )


def _named(names: list[str], count: int, kind: str) -> list[str]:
    names = names + [""] * (count - len(names))
    spare = iter(fresh_names(names, names.count(""), kind))
    names = [name or next(spare) for name in names]
    if repeated := repeats(names):
        raise Refusal(f"two {kind}s are named {quote(names[repeated[0]])}; give each its own name")
    return names

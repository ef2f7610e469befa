"""Makes Highs objects that print nothing."""

import highspy
import numpy as np

from .errors import Refusal

# The least value that HiGHS accepts for small_matrix_value.
SMALLEST_COEFFICIENT = 1e-12


def new_highs() -> highspy.Highs:
    highs: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def highs_holding(model: highspy.HighsLp) -> highspy.Highs:
    highs = new_highs()
    # These limits also steer the solver, so they move only for a model that needs it.
    defaults = highs.getOptions()
    sizes = np.abs(model.a_matrix_.value_)
    if (sizes <= defaults.small_matrix_value).any():
        highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
    if (sizes >= defaults.large_matrix_value).any():
        highs.setOptionValue("large_matrix_value", highspy.kHighsInf)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise Refusal("HiGHS rejects the model's bounds or coefficients")
    return highs

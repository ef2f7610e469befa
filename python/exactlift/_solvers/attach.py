"""One entry point for every solver."""

import importlib
import sys
from typing import Any

from numpy.typing import ArrayLike

from exactlift._cuts.separator import Method
from exactlift._solvers.attachment import Attachment, Options

_ADAPTERS = {"mip": ("Model", "cbc"), "pyscipopt": ("Model", "scip"), "highspy": ("Highs", "highs")}


def attach(
    model: Any,
    *,
    method: Method = "auto",
    root_only: bool = False,
    max_rounds: int | None = None,
    time_limit: float | None = None,
    groups: bool = False,
    integers: bool = False,
    totals: bool = True,
    check: ArrayLike | None = None,
) -> Attachment:
    """Makes every later solve of the model use knapsack cuts. Solve it as you did before.

    The cuts are found anew in each solve, so the model may change in between.

    Args:
        model: A `mip.Model` on CBC, a `pyscipopt.Model` or a `highspy.Highs`.
        method, groups, integers, totals: As for `Separator`, but with the defaults that shortened
            whole solves.
        root_only: Whether to leave the search tree alone.
        max_rounds: The most rounds of cuts at the root. They also end when the bound stalls.
        time_limit: The most seconds to spend on cuts in one solve.
        check: A feasible solution, one value per variable in the order they were made. A cut that
            removes it raises `CutCheckError`.
    """
    options = Options.checked(
        method,
        root_only=root_only,
        max_rounds=max_rounds,
        time_limit=time_limit,
        groups=groups,
        integers=integers,
        totals=totals,
        check=check,
    )
    for package, (model_class, adapter) in _ADAPTERS.items():
        # A solver that made the model has been imported, and no other needs to be.
        if isinstance(model, getattr(sys.modules.get(package), model_class, ())):
            module = importlib.import_module(f"exactlift._solvers.{adapter}.attachment")
            attachment: Attachment = module._Attachment(model, options)
            return attachment
    raise TypeError(
        f"model is a {type(model).__name__}; attach needs a mip.Model, a pyscipopt.Model or a "
        "highspy.Highs (for other tools, see `exactlift strengthen` and `Separator`)"
    )

"""A whole model as arrays."""

from exactlift._model.arrays import Constraints, Objective
from exactlift._model.infinite_costs import with_forbidden, without_forbidden
from exactlift._model.matrix import Csr, as_csr, stack_rows, transposed
from exactlift._model.names import Names, on_demand

__all__ = [
    "Constraints",
    "Csr",
    "Names",
    "Objective",
    "as_csr",
    "on_demand",
    "stack_rows",
    "transposed",
    "with_forbidden",
    "without_forbidden",
]

"""How numbers and names are spelt in both output formats."""

import math
from collections.abc import Callable

from exactlift._base.names import fresh_names

from .errors import Refusal, quote
from .model import NamedModel

# CPLEX's limit. It also keeps a line within the buffer of SCIP's MPS reader.
_MAX_NAME_BYTES = 255


def number(value: float) -> str:
    """The shortest text that reads back as the same double. All readers take 1e30 as infinite."""
    if math.isinf(value):
        return "1e+30" if value > 0 else "-1e+30"
    return repr(float(value) + 0.0).removesuffix(".0")


def is_word(name: str) -> bool:
    """Whether the name can stand in a model file of either format as one token."""
    return name.isprintable() and " " not in name and len(name.encode()) <= _MAX_NAME_BYTES


def check_word(name: str) -> None:
    if not is_word(name):
        raise Refusal(
            f"the name {quote(name)} has a blank, an unprintable character or more than "
            f"{_MAX_NAME_BYTES} bytes, which neither free MPS nor LP format can hold; rename it"
        )


def objective_name(model: NamedModel, fits: Callable[[str], bool]) -> str:
    """The objective's own name, unless a row has it or the format cannot hold it."""
    name = model.objective_name if model.objective_name and fits(model.objective_name) else "obj"
    return fresh_names(model.row_names, 1, name)[0] if name in model.row_names else name

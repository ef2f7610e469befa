"""How numbers and names are spelt in both output formats."""

import math

from .errors import Refusal, quote

# CPLEX's limit. It also keeps a line within the buffer of SCIP's MPS reader.
_MAX_NAME_BYTES = 255


def number(value: float) -> str:
    """The shortest text that reads back as the same double. All readers take 1e30 as infinite."""
    if math.isinf(value):
        return "1e+30" if value > 0 else "-1e+30"
    return repr(value + 0.0).removesuffix(".0")


def is_word(name: str) -> bool:
    """Whether the name can stand in a model file of either format as one token."""
    return name.isprintable() and " " not in name and len(name.encode()) <= _MAX_NAME_BYTES


def check_word(name: str) -> None:
    if not is_word(name):
        raise Refusal(
            f"the name {quote(name)} has a blank, an unprintable character or more than "
            f"{_MAX_NAME_BYTES} bytes, which neither free MPS nor LP format can hold; rename it"
        )

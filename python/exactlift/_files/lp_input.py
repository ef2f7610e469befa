"""Reads text in CPLEX LP format, with checks for what HiGHS would take in a sense of its own."""

import re

import highspy
import numpy as np

from exactlift._base.names import fresh_names, repeats

from .errors import Refusal, line_at, quote, quote_some
from .lp_text import NAME_CHARACTER, SECTION_WORDS, clean_lp, section_text
from .parse import absent_columns, parse
from .stand_ins import restore

# A word runs on from a coefficient without a blank, as in 3x.
_WORD = rf"(?![0-9]){NAME_CHARACTER}+"
_BROKEN_NUMBER = re.compile(r"nan|inf|infinity|[,'][0-9].*", re.IGNORECASE)


def read_lp(text: str, remarks: list[str]) -> highspy.HighsLp:
    text = clean_lp(text)
    model = parse(text, "lp", remarks)
    _check_column_names(model, text)
    _confine_binaries(model, restore(section_text(text, "binary")).split(), remarks)
    _rename_repeated_rows(model, remarks)
    # A misspelt name or section header in these sections becomes a new column.
    used = section_text(text, "objective", "constraints")
    if unknown := absent_columns(model, used, _WORD):
        remarks.append(
            f"columns are declared but in no row or objective: {quote_some(unknown)}; "
            "check the spelling"
        )
    return model


def _check_column_names(model: highspy.HighsLp, text: str) -> None:
    for name in model.col_names_:
        # The parser reads 2,5x as 2 times a column named ",5x".
        if _BROKEN_NUMBER.fullmatch(name):
            raise Refusal(
                f"{quote(name)} is not a column name or a usable number; write finite "
                "coefficients like 1234.5"
            )
        if name.lower() in SECTION_WORDS and (
            clash := re.search(rf"^ *{re.escape(name)}\s", text, re.MULTILINE)
        ):
            raise Refusal(
                f"{quote(name)} is both a column and a section keyword; rename the column",
                line_at(text, clash.start()),
            )


def _confine_binaries(model: highspy.HighsLp, binaries: list[str], remarks: list[str]) -> None:
    """HiGHS lets a wider entry in Bounds turn a binary column into a general integer."""
    lower, upper = np.array(model.col_lower_), np.array(model.col_upper_)
    names, declared = model.col_names_, set(binaries)
    wide = [j for j in np.flatnonzero((lower < 0) | (upper > 1)) if names[j] in declared]
    if wide:
        lower[wide], upper[wide] = np.maximum(lower[wide], 0), np.minimum(upper[wide], 1)
        model.col_lower_, model.col_upper_ = lower.tolist(), upper.tolist()
        shown = quote_some([names[j] for j in wide])
        remarks.append(f"binary columns stay within 0 and 1 despite wider bounds: {shown}")


def _rename_repeated_rows(model: highspy.HighsLp, remarks: list[str]) -> None:
    """Nothing in an LP file refers to a row by name, but an MPS file written later does."""
    names = model.row_names_
    if repeated := repeats(names):
        shown = quote_some(list(dict.fromkeys(names[row] for row in repeated)))
        new_names = fresh_names(names, len(repeated), "row")
        for row, name in zip(repeated, new_names, strict=True):
            names[row] = name
        model.row_names_ = names
        remarks.append(f"rows that repeat a name ({shown}) are renamed {quote_some(new_names)}")

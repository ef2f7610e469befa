"""Puts our status and bound into a solution file that HiGHS wrote after a run with no time."""

import math
import re
from pathlib import Path

import highspy

_STATUS = highspy.HighsModelStatus
_PRETTY, _GLPK_STYLES = 1, (2, 3)
_GLPK_STATUSES = {
    _STATUS.kOptimal: ("INTEGER OPTIMAL", "o"),
    _STATUS.kInfeasible: ("INTEGER EMPTY", "n"),
}
_WRITES_BOUNDS = (highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR) >= (1, 16)


def correct_solution_file(model: highspy.Highs, path: Path, style: int) -> None:
    """The right values are those that the model's getters show."""
    status, info = model.getModelStatus(), model.getInfo()
    text = path.read_bytes().decode("latin-1")

    def replace(pattern: str, replacement: str) -> None:
        nonlocal text
        text = re.sub(pattern, replacement, text, count=1, flags=re.MULTILINE)

    if style in _GLPK_STYLES:
        if status in _GLPK_STATUSES:
            words, letter = _GLPK_STATUSES[status]
            replace(r"^((?:c )?Status: +)[A-Z -]+", rf"\g<1>{words}")
            replace(r"^(s mip \d+ \d+ )\w", rf"\g<1>{letter}")
    else:
        replace(r"^(Model status:?\s+)[^\r\n]+", rf"\g<1>{model.modelStatusToString(status)}")
        bound, gap = info.mip_dual_bound, info.mip_gap
        if _WRITES_BOUNDS and math.isfinite(gap):
            replace(r"^Objective[ _]bound.*\nMIP[ _]rel[ _]gap.*\n", "")
            lines = f"Objective_bound {bound:.13g}", f"MIP_rel_gap {gap:.13g}"
            if style == _PRETTY:
                lines = f"Objective bound: {bound:.13g}", f"MIP rel gap: {100 * gap:.13g}%"
            replace(r"^Objective (?:value: )?\S+(\r?\n)", rf"\g<0>{lines[0]}\1{lines[1]}\1")
    path.write_bytes(text.encode("latin-1"))

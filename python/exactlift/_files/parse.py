"""Runs the HiGHS parser and judges its log, the only place where it tells what it left out."""

import re
import tempfile
from pathlib import Path

import highspy
import numpy as np

from .errors import Refusal, quote
from .paths import Format
from .silent import SMALLEST_COEFFICIENT, new_highs
from .stand_ins import restore

_MESSAGE = re.compile(
    r"^(WARNING|ERROR): +(.*)(?:\n *--> .*:(\d+):\d+((?:\n[ \d]+[|=].*)*))?", re.M
)
_HELP = re.compile(r"= help: (.*)")
# Warnings after which the model is still the file's. Any other, known or not, is a refusal.
_REMARK = re.compile(r"appears more than once in this constraint|has inconsistent bounds")
_NOISE = re.compile(r"not integer$|ignored 0 duplicate values|more warnings? \w+ not shown")
_TINY = re.compile(r"\|values?\| in \[(\S+),.*(?:at/below|less than or equal to)")
_SAME_NAME = re.compile(r'Variables \d+ and \d+ have the same name "(.*)"')


def parse(text: str, file_format: Format, remarks: list[str]) -> highspy.HighsLp:
    highs = new_highs()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
    highs.setOptionValue("large_matrix_value", highspy.kHighsInf)
    with tempfile.TemporaryDirectory(prefix="exactlift-") as folder:
        copy, log = Path(folder, f"model.{file_format}"), Path(folder, "log")
        copy.write_bytes(text.encode())
        # A log callback would do, but HiGHS may cut its text in the middle of a character.
        highs.setOptionValue("log_file", str(log))
        try:
            status = highs.readModel(str(copy))
        finally:
            highs.setOptionValue("log_file", "")
        _judge(restore(log.read_text("utf-8", "replace")), remarks)
    if status == highspy.HighsStatus.kError:
        raise Refusal(f"is not a valid {file_format.upper()} model")
    model = highs.getLp()
    if not text.isascii():
        model.col_names_ = list(map(restore, model.col_names_))
        model.row_names_ = list(map(restore, model.row_names_))
    return model


def absent_columns(model: highspy.HighsLp, text: str, word: str) -> list[str]:
    """The columns whose name is not among the matches of the pattern `word` in `text`."""
    idle = (np.diff(model.a_matrix_.start_) == 0) & (np.asarray(model.col_cost_) == 0)
    if not idle.any():
        return []
    present = set(map(restore, set(re.findall(word, text))))
    names = model.col_names_
    return [names[column] for column in np.flatnonzero(idle) if names[column] not in present]


def _judge(log: str, remarks: list[str]) -> None:
    messages = _MESSAGE.findall(log)
    for level, text, line, excerpt in sorted(messages, key=lambda message: message[0] != "ERROR"):
        advice = _HELP.search(excerpt)
        cause = _reworded(" ".join(text.split())) + (f"; {advice[1]}" if advice else "")
        if level == "WARNING" and _REMARK.search(text):
            remarks.append(f"line {line}: {cause}" if line else cause)
        elif level == "ERROR" or not _NOISE.search(text):
            raise Refusal(cause, int(line or 0))


def _reworded(text: str) -> str:
    if tiny := _TINY.search(text):
        return (
            f"a row has a coefficient of size {tiny[1]}, and HiGHS drops those up to "
            f"{SMALLEST_COEFFICIENT:g}; rescale its row or column, or remove it"
        )
    if same := _SAME_NAME.search(text):
        return f"column {quote(same[1])} appears twice in COLUMNS; keep its lines together"
    return text.removesuffix(": ignored").replace(" is ignored", " is not allowed")

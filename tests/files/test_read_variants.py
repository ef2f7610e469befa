"""Every way of saving or spelling a model gives that model."""

import codecs
import gzip
import math
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from model_samples import LP, MPS, SAMPLES, edited, highs_view, optimum, save, scip_view

from exactlift._files import ModelFileWarning, read_arrays, read_model, unpack

pytestmark = pytest.mark.filterwarnings("error")

SENSE = "OBJSENSE\n    MAX\n"
SAVED = {
    "utf-8": str.encode,
    "utf-8 with mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank lines": lambda text: text.replace("\n", "  \n\n").encode(),
    "indented": lambda text: ("\n" + text).replace("\n", "\n  ").encode(),
    "unindented": lambda text: "\n".join(map(str.strip, text.split("\n"))).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("extension", SAMPLES)
@pytest.mark.parametrize("form", SAVED)
def test_saved_forms_read_as_the_clean_file(tmp_path: Path, extension: str, form: str) -> None:
    text = edited(SAMPLES[extension], "x1", "café")
    expected = scip_view(save(tmp_path, f"clean.{extension}", text))
    path = save(tmp_path, f"modèle 1.{extension.upper()}", SAVED[form](text))
    assert highs_view(read_model(path)) == expected


@pytest.mark.parametrize("extension", SAMPLES)
@pytest.mark.parametrize("case", ["upper", "lower", "title"])
def test_keywords_have_any_case(tmp_path: Path, extension: str, case: str) -> None:
    text = getattr(SAMPLES[extension], case)()
    path = save(tmp_path, f"b.{extension}.GZ", gzip.compress(text.encode()))
    assert optimum(read_model(path)) == 19


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path: Path) -> None:
    path = save(tmp_path, "b.lp", edited(LP, "x1", "café€").encode("cp1252"))
    with pytest.warns(ModelFileWarning, match="not UTF-8"):
        assert read_model(path).getLp().col_names_[0] == "café€"


def test_a_declared_encoding_is_used(tmp_path: Path) -> None:
    text = "\\ENCODING=ISO-8859-2\n" + edited(LP, "x1", "łódź")
    path = save(tmp_path, "b.lp", text.encode("iso-8859-2"))
    assert read_model(path).getLp().col_names_[0] == "łódź"


@pytest.mark.parametrize("gap", [" ", "\n", "\n    "])
@pytest.mark.parametrize("word", ["MAX", "MAXIMIZE", "Maximise", "max", "MIN", "MINIMIZE"])
@pytest.mark.parametrize("before", ["NAME", "ROWS", "ENDATA"])
def test_every_spelling_of_objsense(tmp_path: Path, gap: str, word: str, before: str) -> None:
    text = edited(edited(MPS, SENSE, ""), before, f"OBJSENSE{gap}{word}\n{before}")
    expected = 19 if word.lower().startswith("max") else 0
    assert optimum(read_model(save(tmp_path, "b.mps", text))) == expected


@pytest.mark.parametrize("word", ["max", "MAXIMISE", "Maximum"])
def test_every_spelling_of_the_lp_sense(tmp_path: Path, word: str) -> None:
    assert optimum(read_model(save(tmp_path, "b.lp", edited(LP, "Maximize", word)))) == 19


def test_the_sense_comment_counts_unless_objsense_is_there(tmp_path: Path) -> None:
    path = save(tmp_path, "b.mps", "*SENSE:Maximize\n" + edited(MPS, SENSE, ""))
    with pytest.warns(ModelFileWarning, match=r"\*SENSE:Maximize"):
        assert optimum(read_model(path)) == 19
    path = save(tmp_path, "b.mps", "*SENSE:Minimize\n" + MPS)
    with pytest.warns(ModelFileWarning, match="overrides"):
        assert optimum(read_model(path)) == 19


@pytest.mark.parametrize(
    ("weight", "cost", "is_pulp_4"),
    [
        ("2.000000000000e+00", "3.000000000000e+00", False),
        ("2.000000000000e-01", "3.000000000000e+00", False),
        ("2.000000000000e-10", "3.000000000000e+00", False),
        ("2.5e0", "3e0", False),
        ("2.000000000000e0", "-3.000000000000e0", True),
        ("2.000000000000e-1", "-3.000000000000e0", True),
        ("2.000000000000e-10", "-3.000000000000e0", True),
    ],
)
def test_pulp_4_negates_what_it_maximises(tmp_path: Path, weight, cost, is_pulp_4) -> None:
    columns = f" M 'MARKER' 'INTORG'\n x c {weight}\n x OBJ {cost}\n M 'MARKER' 'INTEND'\n"
    text = f"*SENSE:Maximize\nROWS\n N OBJ\n L c\nCOLUMNS\n{columns}RHS\n r c 4\nENDATA\n"
    with pytest.warns(ModelFileWarning) as caught:
        objective = read_arrays(save(tmp_path, "b.mps", text)).objective
    assert (objective.maximise, objective.costs.tolist()) == (True, [3])
    assert any("PuLP 4" in str(warning.message) for warning in caught) == is_pulp_4


def test_objname_chooses_the_objective(tmp_path: Path) -> None:
    text = edited(MPS, "ROWS\n", "OBJNAME profit\nROWS\n N  other\n")
    with pytest.warns(ModelFileWarning, match="left out: 'other'"):
        assert optimum(read_model(save(tmp_path, "b.mps", text))) == 19


@pytest.mark.parametrize(
    ("extension", "old", "new", "expected"),
    [
        ("mps", "cap       12", "cap 12 profit -100", 119),
        ("lp", "7 x4", "7 x4 + 100", 119),
        ("mps", "cap       12", "cap 1.2D1 $ twelve", 19),
        ("mps", "rhs       cap", "cap", 19),
        ("mps", "rhs       cap", "cap cap", 19),
        ("mps", " bnd ", " x1 ", 19),
        ("mps", " UP bnd ", " BV ", 19),
        ("mps", "x1", "NAME", 19),
        ("mps", "x1", "RHS", 19),
        ("mps", "x1", "$x", 19),
        ("mps", "x1 ", "x 1", 19),
        ("mps", "BOUNDS\n", "* remark\n   * remark\nBOUNDS\n", 19),
        ("mps", "NAME ", "NAME\n", 19),
        ("mps", "ENDATA", "SOS\nENDATA", 19),
        ("lp", "End", "SOS\nEnd", 19),
        ("lp", "x1", "x[north-1]", 19),
        ("lp", "x1", "x[2026-01-01,a b][c[d]]_e", 19),
        ("lp", "cap:", "north-1 :", 19),
        ("lp", " 10 x1 + 9 x2", "10x1+9*x2", 19),
        ("lp", "<= 12", "<= 12\n 0 >= -1\n - x1 <= 0", 19),
        ("lp", "Binary", "\\ [ x1 ^ 2 ] -> S1::\nBinary", 19),
        ("lp", " cap:", " x1 <= 1\n HiGHS_R7:", 19),
    ],
)
def test_dialects(tmp_path: Path, extension: str, old: str, new: str, expected: int) -> None:
    path = save(tmp_path, f"b.{extension}", edited(SAMPLES[extension], old, new))
    assert optimum(read_model(path)) == expected


@pytest.mark.parametrize("before", ["RHS\n", "BOUNDS\n", "ENDATA\n"])
def test_ranges_apply_wherever_the_section_is(tmp_path: Path, before: str) -> None:
    path = save(tmp_path, "b.mps", edited(MPS, before, "RANGES\n    rng cap 5\n" + before))
    assert highs_view(read_model(path))["rows"]["cap"][:2] == (7, 12)


@pytest.mark.parametrize(("left", "right"), [("6 <=", "<= 12"), ("+12 >=", ">= 6"), ("6<", "<12")])
def test_a_two_sided_lp_row(tmp_path: Path, left: str, right: str) -> None:
    text = edited(edited(LP, "cap:", f"cap: {left}"), "<= 12", right)
    highs = read_model(save(tmp_path, "b.lp", text))
    assert highs_view(highs)["rows"]["cap"][:2] == (6, 12)
    assert optimum(highs) == 19


@pytest.mark.parametrize("order", [1, -1])
def test_a_fixed_binary_column_stays_fixed(tmp_path: Path, order: int) -> None:
    text = MPS
    for name, value in [("x1", 0), ("x4", 1)]:
        lines = [f" FX bnd {name} {value}", f" BV bnd {name}"][::order]
        text = edited(text, f" UP bnd       {name}        1", "\n".join(lines))
    assert optimum(read_model(save(tmp_path, "b.mps", text))) == 16


@pytest.mark.parametrize(
    ("old", "new"),
    [("Binary", "Bounds\n x1 <= -1\nBinary"), ("Binary", " 3 <= x1 + x2 <= 1\nBinary")],
)
def test_crossed_limits_are_kept_with_a_warning(tmp_path: Path, old: str, new: str) -> None:
    with pytest.warns(ModelFileWarning, match="makes the model infeasible"):
        highs = read_model(save(tmp_path, "b.lp", edited(LP, old, new)))
    highs.run()
    assert highs.modelStatusToString(highs.getModelStatus()) == "Infeasible"


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.from_regex(r"([0-9]{1,18}\.?|[0-9]{0,9}\.[0-9]{1,20})([eE][-+]?[0-9]{1,3})?", fullmatch=True)
)
def test_a_number_is_read_as_python_reads_it(tmp_path_factory, number: str) -> None:
    assume(math.isfinite(float(number)))
    text = edited(LP, "7 x4", f"7 x4 + {number}")
    path = save(tmp_path_factory.getbasetemp(), "number.lp", text)
    assert read_arrays(path).objective.offset == float(number)


def test_reading_arrays_loads_no_solver(tmp_path: Path) -> None:
    program = (
        "import sys; from exactlift._files import read_arrays; "
        "print([*read_arrays(sys.argv[1]).column_names], {'highspy', 'mip'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, save(tmp_path, "b.mps", MPS)]
    assert subprocess.check_output(command, text=True) == "['x1', 'x2', 'x3', 'x4'] set()\n"


def test_subscripted_lp_names_are_kept(tmp_path: Path) -> None:
    text = edited(edited(LP, "x1", "x[é,1][2]"), "cap", "cap[0]")
    rows = highs_view(read_model(save(tmp_path, "b.lp", text)))["rows"]
    assert rows == {"cap[0]": (-math.inf, 12, {"x[é,1][2]": 5, "x2": 5, "x3": 5, "x4": 5})}


@pytest.mark.parametrize("weight", [-1e-10, 4e18])
def test_extreme_coefficients_stay_when_a_row_is_added(tmp_path: Path, weight: float) -> None:
    text = f"max\n x1 + x2\nst\n c: 5 x1 + 5 x2 {weight:+} y <= 9.5\nbounds\n y <= 1e10\nend"
    highs = read_model(save(tmp_path, "b.lp", text))
    highs.addRow(0, 2, 2, [0, 1], [1, 1])
    highs.passRowName(1, "cut")
    assert highs_view(highs)["rows"]["c"][2] == {"x1": 5, "x2": 5, "y": weight}


@pytest.mark.parametrize(
    ("extension", "old", "new", "remark"),
    [
        ("lp", "Binary", "Bounds\n x1 <= 5\nBinary", "stay within 0 and 1.*'x1'"),
        ("mps", " UP bnd       x1        1", " UP bnd x1 5\n BV bnd x1", "stay within 0 and 1"),
        ("lp", "Binary", " y >= 0\nBounds\n y <= 1\n y free\nBinary", "line 8: 'free' removes"),
        ("lp", "x1", "a-b", "other programs take for expressions.*'a-b'"),
        ("lp", "End", "Genrals\nEnd", "'Genrals'"),
        ("lp", "Binary", " cap: x1 <= 1\nBinary", "'cap'.*renamed 'row_1'"),
        ("lp", "5 x1", "2 x1 + 3 x1", "line 4.*summed"),
        ("mps", "ENDATA", " UP bnd x9 1\nENDATA", "line 21: check the spelling.*'x9'"),
        ("mps", "ENDATA", "ENDATA\nnotes", "line 22: the text after ENDATA"),
    ],
)
def test_remarks(tmp_path: Path, extension: str, old: str, new: str, remark: str) -> None:
    path = save(tmp_path, f"b.{extension}", edited(SAMPLES[extension], old, new))
    with pytest.warns(ModelFileWarning, match=remark):
        assert optimum(read_model(path)) == 19


def test_gzip_too_large_to_hold_unmeasured_is_read_whole(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(unpack, "_HELD_BYTES", 100)
    assert optimum(read_model(save(tmp_path, "b.mps.gz", gzip.compress(MPS.encode())))) == 19

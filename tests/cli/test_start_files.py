"""A start as solvers, pandas and spreadsheets write it is read right, or the cause is named."""

import gzip
import json
import subprocess
import sys
import unicodedata
import warnings

import highspy
import numpy as np
import pytest

from exactlift._base.clock import Deadline
from exactlift._cli.solution_output import write_solution
from exactlift._cli.start import read_start
from exactlift._files import read_arrays
from licences import needs_gurobi

MODEL = """Minimize
 obj: 3 a + 2 b + 4 größe + over + n + debt + x(1,2)
Subject To
 two: a + b + größe = 2
 load: 3000 a + 4000 b + 2000 größe - 7 over <= 10
Bounds
 debt >= -4000
Binary
 a b größe
General
 n
End
"""
VALUES = {"a": 1, "b": 0, "größe": 1, "over": 1235.5, "n": 2500, "debt": -12.125, "x(1,2)": 0.375}
CSV = 'name,value\na,1\nb,0\ngröße,1\nover,1235.5\nn,2500\ndebt,-12.125\n"x(1,2)",0.375\n'
SEMICOLONS = "name;value\na;1\nb;0\ngröße;1\nover;1235,5\nn;2500\ndebt;-12,125\nx(1,2);0,375\n"
TABS = "".join(f"{name}\t{value}\n" for name, value in VALUES.items())
CLEAN = {"csv": CSV, "json": json.dumps(VALUES, indent=1, ensure_ascii=False), "sol": TABS}

ROUNDED = """Minimize
 obj: 3 a + 2 b + 4 a_name_too_long_for_its_cell + over + 0 count + 0.5 rest
Subject To
 two: a + b + a_name_too_long_for_its_cell = 2
 load: 3000 a + 4000 b + 2000 a_name_too_long_for_its_cell - 7 over <= 10
 wage: 3 pay - 10000 over = 0
 tally: count - 1234567 a = 0
 least: 3 rest >= 10
Bounds
 rest free
Binary
 a b a_name_too_long_for_its_cell
General
 count
End
"""
OPTIMUM = [1, 0, 1, 4990 / 7, 1234567, 10 / 3, 49900000 / 21]


@pytest.fixture
def read(tmp_path):
    """Returns the values, or None, and the warnings."""

    def read(name, content=None, model=MODEL):
        (tmp_path / "m.lp").write_text(model, "utf-8")
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            x = read_start(tmp_path / name, read_arrays(tmp_path / "m.lp"), Deadline(0))
        return None if x is None else x.tolist(), " ".join(str(each.message) for each in caught)

    return read


SILENTLY = list(VALUES.values()), ""
SAVED = {
    "as it is": str.encode,
    "with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old Macintosh": lambda text: text.replace("\n", "\r"),
    "accents apart": lambda text: unicodedata.normalize("NFD", text),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\xa0\n"),
    "no last newline": str.rstrip,
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("suffix", CLEAN)
def test_any_encoding_and_any_extension(read, suffix):
    for way, save in SAVED.items():
        for name in (f"s.{suffix}", f"S.{suffix.upper()}", "s.txt"):
            assert read(name, save(CLEAN[suffix])) == SILENTLY, (way, name)


def each_line(pattern, text=CSV):
    return "".join(pattern.format(line, at) + "\n" for at, line in enumerate(text.splitlines()))


TABLES = {
    "no heading": CSV.partition("\n")[2],
    "another heading": CSV.replace("name,value", " Größe , Wert "),
    "semicolons and decimal commas": SEMICOLONS,
    "semicolons and decimal points": TABS.replace("\t", ";"),
    "a declared delimiter": "sep=|\n" + TABS.replace("\t", "|"),
    "tabs": "Variable\tValue\n" + TABS,
    "all in quotes": "".join(f'"{name}", "{value}"\n' for name, value in VALUES.items()),
    "a comma in a name without quotes": CSV.replace('"', ""),
    "a title and notes above": "Plan for May\nExported,2026-05-01\nRows,7\n,\n" + CSV,
    "a row of units": CSV.replace("value\n", "value\n,units\n"),
    "a repeated heading and line": CSV + "name,value\na,1.0\n",
    "empty columns": each_line(",{},,"),
    "a column of remarks": each_line("{},checked"),
    "another column of numbers": each_line("{},5").replace("value,5", "value,level"),
    "the values first": "".join(f"{value};{name}\n" for name, value in VALUES.items()),
    "numbered lines": each_line("{1},{0}").replace("0,name,value", "No.,name,Wert"),
    "thousands": CSV.replace("1235.5", '"1,235.5"').replace("2500", '"2,500"'),
    "thousands with points": SEMICOLONS.replace("1235", "1.235").replace("2500", "2.500"),
    "thousands with spaces": SEMICOLONS.replace("1235", "1\u202f235").replace("2500", "2 500"),
    "exponents": SEMICOLONS.replace("1235,5", "1,2355E+03"),
    "truth values": CSV.replace("a,1", "a,TRUE").replace("b,0", "b,False"),
    "numbers as text": CSV.replace("2500", "'2500"),
    "wide digits": CSV.replace("a,1", "a,\uff11\uff0e\uff10"),
    **{minus: CSV.replace("-12.125", minus) for minus in ("\u221212.125", "(12.125)", "12.125-")},
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_as_people_and_spreadsheets_write_it(read, form):
    assert read("s.csv", TABLES[form]) == SILENTLY


def test_every_layout_of_pandas(read):
    pandas = pytest.importorskip("pandas")
    series, unnamed = pandas.Series(VALUES), pandas.DataFrame(VALUES.items())
    named = unnamed.set_axis(["name", "value"], axis=1)
    frames = (
        unnamed,
        named,
        named.sort_values("value"),
        named.set_index("name"),
        series.to_frame().T,
    )
    for table in (series, *frames):
        for options in ({}, {"sep": ";", "decimal": ","}, {"sep": "\t"}):
            assert read("s.csv", text := table.to_csv(**options)) == SILENTLY, text
        for orient in ("columns", "index", "split", "table"):
            assert read("s.json", text := table.to_json(orient=orient)) == SILENTLY, text
    for table in (unnamed, named, frames[-1]):
        assert read("s.csv", text := table.to_csv(index=False)) == SILENTLY, text
        for lines in (False, True):
            assert read("s.json", text := table.to_json(orient="records", lines=lines)) == SILENTLY
    for text in (named.to_json(orient="values"), json.dumps(named.to_dict("list"))):
        assert read("s.json", text) == SILENTLY, text


def test_names_above_their_values(read):
    assert read("s.csv", "a,b,größe,over\n1,0,1,800")[0] == [1, 0, 1, 800, 0, 0, 0]
    assert read("s.csv", "a,größe\n1,1")[0][:3] == [1, 0, 1]


def test_json_with_more_than_the_values(read):
    texts = {name: str(value) for name, value in VALUES.items()}
    assert read("s.json", json.dumps({"status": "optimal", "x": texts})) == SILENTLY


def test_a_name_that_is_not_in_the_model_is_named(read):
    for text in (CSV + "Total,3727\n", CSV.replace("value\n", "value\nTotal,3727\n")):
        x, warning = read("s.csv", text)
        assert (x, "1 of its names, such as 'Total'" in warning) == (SILENTLY[0], True)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("s.csv", CSV.replace("1235.5", "1235,5"), "line 5: 'over' has two values, 1235 and 5"),
        ("s.csv", each_line("{},").replace("1235.5,", "1235,5"), "line 5: 'over' has two values"),
        ("s.csv", each_line("{},ok").replace("1235.5", "1,235"), "line 5: 'over' has two values"),
        ("s.csv", "a,1,0\nb,0,0\nover,1235,5", "line 1: 'a' has two values"),
        ("s.csv", "name,May,June\na,1,0\nb,0,1", "those of 'May' or 'June'"),
        (
            "s.csv",
            CSV + "over,7\n",
            "line 9: the value of 'over' is given twice, as 1235.5 and as 7",
        ),
        ("s.sol", "a 1\na 0\n", "line 2: the value of 'a' is given twice"),
        ("s.json", '{"a": 1, "a": 0}', "'a' is given twice"),
        ("s.json", '{"x": {"a": 1, "a": 0}}', "'a' is given twice"),
        ("s.csv", 'a,1\nover,"1,235"', "line 2: .* ambiguous; write 1235 or 1.235"),
        ("s.csv", "a;1\nover;1.235", "line 2: .* ambiguous; write 1235 or 1,235"),
        ("s.csv", "a,\nb,1", "line 1: the value of 'a' is missing"),
        ("s.json", '{"a": null}', "'a' is missing"),
        ("s.csv", "a,#DIV/0!\nb,1", "line 1: the value of 'a' is '#DIV/0!'"),
        ("s.csv", "name,value\na,NaN", "line 2: the value of 'a' is 'NaN'"),
        ("s.csv", "agent,job,value\nAda,J1,1", "none of its names, such as 'Ada'"),
        ("s.csv", "value\n1\n0", "no name of a variable"),
        ("s.csv", ",,\n,,", "no names and values"),
        ("s.json", '{"a": 1,\n}', "line 2, column 1: '}' is not valid JSON"),
        ("s.xlsx", b"PK\x03\x04", "save the sheet as CSV"),
        ("s.sol", b"a 1\0\0\0", "binary data"),
        ("s.sol", "=infeas=", "no solution"),
        ("s.sol", "solution status: infeasible\nno solution available", "no solution"),
        ("s.sol", "# Columns 7\na 1\nb 0", "cut short, after 2 of its 7 values"),
        ("s.sol", "c Problem:\nj 1 1\nj 2 0", "2 values and no names, but the model has 7"),
    ],
)
def test_a_file_that_cannot_be_read_for_certain_is_refused(read, name, content, cause):
    with pytest.raises(ValueError, match=f"--start .*{name}: .*{cause}"):
        read(name, content)


@pytest.fixture
def highs(tmp_path):
    (tmp_path / "m.lp").write_text(ROUNDED)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.lp"))
    return highs


def is_the_optimum(read, name, content=None):
    return read(name, content, ROUNDED) == (pytest.approx(OPTIMUM, rel=1e-9), "")


@pytest.mark.parametrize("style", [-1, 0, 1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["mixed", "relaxed", "infeasible"])
def test_each_style_of_highs(read, highs, tmp_path, style, kind):
    for column in range(7 * (kind == "relaxed")):
        highs.changeColIntegrality(column, highspy.HighsVarType.kContinuous)
    if kind == "infeasible":
        highs.changeRowBounds(0, 4, 4)
    highs.run()
    highs.writeSolution(str(tmp_path / "s.sol"), style)
    if kind == "infeasible":
        with pytest.raises(ValueError, match=r"no solution|empty"):
            read("s.sol", model=ROUNDED)
    else:
        assert is_the_optimum(read, "s.sol")


@pytest.mark.parametrize("printing", ["normal", "all", "csv"])
def test_each_style_of_cbc(read, highs, tmp_path, printing):
    pytest.importorskip("cbcbox")
    highs.writeModel(model := str(tmp_path / "m.mps"))
    arguments = model, "-solve", "-printingOptions", printing, "-solu", tmp_path / "s.sol"
    subprocess.run([sys.executable, "-m", "cbcbox", *arguments], capture_output=True, check=True)
    assert is_the_optimum(read, "s.sol")


@pytest.mark.parametrize("zeros", [False, True])
def test_the_solution_of_scip(read, highs, tmp_path, zeros):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "m.lp"))
    scip.optimize()
    scip.writeBestSol(str(tmp_path / "s.sol"), zeros)
    assert is_the_optimum(read, "s.sol")


def test_each_file_of_gurobi(read, highs, tmp_path):
    gurobipy = needs_gurobi()
    with gurobipy.Env(params={"OutputFlag": 0}) as env:
        model = gurobipy.read(str(tmp_path / "m.lp"), env)
        model.optimize()
        for model.Params.JSONSolDetail in (0, 1):
            for name in ("s.sol", "s.json"):
                model.write(str(tmp_path / name))
                assert is_the_optimum(read, name), name
        model.write(str(tmp_path / "s.mst"))  # the integer variables alone
        assert read("s.mst", model=ROUNDED)[0] == pytest.approx(OPTIMUM)
        model.getConstrs()[0].RHS = 4
        model.optimize()
        model.write(str(tmp_path / "s.json"))
    with pytest.raises(ValueError, match="no solution"):
        read("s.json", model=ROUNDED)


def with_digits(pattern, values=OPTIMUM):
    names = "a b a_name_too_long_for_its_cell over count rest pay"
    pairs = zip(names.split(), values, strict=True)
    return "".join(f"{name} {value:{pattern}}\n" for name, value in pairs)


@pytest.mark.parametrize("pattern", [".6g", ".8g", ".6f"])
def test_rounded_values_are_completed_in_silence(read, pattern):
    assert is_the_optimum(read, "s.sol", with_digits(pattern))


def test_integers_that_are_nearly_whole_are_rounded(read):
    assert is_the_optimum(read, "s.sol", with_digits(".8g", [0.99999, 1e-5, *OPTIMUM[2:]]))


def test_wrong_continuous_values_are_worked_out_with_a_warning(read):
    x, warning = read("s.sol", with_digits(".0f"), ROUNDED)
    assert x == pytest.approx(OPTIMUM)
    assert "worked out anew: it violates the constraint 'wage'" in warning


def test_a_start_is_completed_also_in_an_unbounded_model(read):
    x, _ = read("s.sol", with_digits(".6g"), ROUNDED.replace("+ 0.5 rest", "- 0.5 rest"))
    assert x[:3] == [1, 0, 1]
    assert 3 * x[6] == pytest.approx(10000 * x[3], abs=1e-6)


@pytest.mark.parametrize(
    ("values", "cause"),
    [([1, 1, 1], "the constraint 'two', whose sum is 3"), ([1, 0.5, 0.5], "'load'")],
)
def test_wrong_integers_are_not_completed(read, values, cause):
    x, warning = read("s.sol", with_digits(".6g", [*values, *OPTIMUM[3:]]), ROUNDED)
    assert (x, "is ignored" in warning, cause in warning) == (None, True, True)


ODD_NAMES = [
    *("#", "#x", "=obj=", "=infeas=", "name", "value", "NAME", "endata", "Columns", "Vars", "data"),
    *(
        "SolutionInfo",
        "Problem:",
        "'q",
        "q",
        "''q",
        "'1",
        '"',
        '"a"',
        "a,b",
        "a;b",
        "a|b",
        ",",
        ";",
    ),
    *("sep=;", "0", "1", "2", "1e5", "-1", "1,5", "nan", "TRUE", "MAR1", "=A1", "{", "[1]", "\\n"),
    *("(obj:1)", "**", "é", "e\u0301", "数", "index", "x", "X"),
]


@pytest.mark.parametrize("suffix", CLEAN)
def test_any_name_survives_a_solution_file(tmp_path, suffix):
    draw = np.random.default_rng(1)
    groups = [[name] for name in ODD_NAMES] + [ODD_NAMES, ["1", "0"], ["name", "value"]]
    groups += [draw.choice(ODD_NAMES, 2 + at % 4, replace=False).tolist() for at in range(100)]
    for names in groups:
        columns = "".join(f" {name} cost 1\n" for name in names)
        text = f"NAME m\nROWS\n N cost\nCOLUMNS\n{columns}ENDATA\n"
        (tmp_path / "m.mps").write_text(text, "utf-8")
        model, x = read_arrays(tmp_path / "m.mps"), draw.choice([0, 1, 2, 1.125], len(names))
        assert list(model.column_names) == names
        write_solution(path := tmp_path / f"s.{suffix}", names, x, 7.0)
        with warnings.catch_warnings(action="error"):
            assert read_start(path, model, Deadline()).tolist() == x.tolist(), names

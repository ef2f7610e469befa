"""Other programs find the optimum in a file that we write, or our warning names them."""

import warnings

import pytest
import tool_files
from model_samples import LP, edited, needs_tool, optimum, save

from exactlift._files import read_model, write_model

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

MINIMISED = """\
Minimize
 cost: - 10 x - 9 flow + y + z - e1 + 0 idle + f - 0.5 n
Subject To
 cap: 5 x + 5 flow + n <= 12
 low: y + x >= -4
 blank: >= -1
 RHS: z + e1 = 2
Bounds
 x <= 1
 y free
 -inf <= z <= -1
 1 <= e1 <= 7
 f = 3
 -2 <= n <= 5
General
 x flow z n
End
"""
MODELS = {
    "plain": MINIMISED,
    "maximised": LP,
    "constant": edited(MINIMISED, "0.5 n", "0.5 n + 100"),
    "maximised constant": edited(LP, "7 x4", "7 x4 + 100"),
    "constant's name taken": edited(edited(LP, "7 x4", "7 x4 - 100"), "x1", "Constant"),
    "two-sided": edited(MINIMISED, "low: y + x >= -4", "low: -4 <= y + x <= 6"),
    "no sides": edited(MINIMISED, "Bounds", " open: x + y <= inf\nBounds"),
    "subscripts": edited(edited(MINIMISED, "flow", "in[a-1,b<2]"), "cap", "cap[0]"),
    "accents": edited(MINIMISED, "flow", "débit"),
    "punctuation": edited(MINIMISED, "flow", "a/b(1,2).c_{d}#"),
    "like infinity": edited(MINIMISED, "flow", "inflow"),
    "long": edited(MINIMISED, "flow", "w" * 120),
    "no rows": "Minimize\n - x\nBounds\n x <= 3\nGeneral\n x\nEnd\n",
}
# What our warnings call each reader, and the formats that it takes.
READERS = {
    "cbc": ("cbc command", "mps lp"),
    "glpk": ("GLPK", "mps lp"),
    "gurobipy": ("Gurobi", "mps lp"),
    "highspy": ("HiGHS", "mps lp"),
    "mip": ("python-mip", "mps lp"),
    "ortools": ("OR-Tools", "mps"),
    "pulp": ("fromMPS", "mps"),
    "pyscipopt": ("SCIP", "mps lp"),
}


def written(folder, case, extension):
    """The path, the optimum, and the text of the warnings."""
    highs = read_model(save(folder, "in.lp", MODELS[case]))
    path = folder / f"{list(MODELS).index(case)}.{extension}"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        write_model(highs, path)
    return str(path), optimum(highs), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("reader", READERS)
def test_a_reader_that_no_warning_names_finds_the_optimum(tmp_path, reader):
    needs_tool({"cbc": "pulp"}.get(reader, reader))
    called, formats = READERS[reader]
    files = [
        written(tmp_path, case, extension)
        for case in MODELS
        for extension in formats.split()
        if (case, extension) != ("two-sided", "lp")
    ]
    files = [(path, value) for path, value, said in files if called not in said.replace(path, "")]
    assert len(files) >= 6
    solve, calls = getattr(tool_files, f"solve_{reader}"), [(path,) for path, _ in files]
    if reader == "ortools":
        found = tool_files.in_own_process(solve, calls)
    else:
        found = [solve(*call) for call in calls]
    assert found == pytest.approx([value for _, value in files])


@pytest.mark.parametrize(("case", "extension"), [("plain", "mps"), ("maximised constant", "lp")])
def test_a_file_that_all_read_earns_no_warning(tmp_path, case, extension):
    assert written(tmp_path, case, extension)[2] == ""


def test_the_advice_for_pulps_cbc_works(tmp_path):
    needs_tool("pulp")
    path, value, said = written(tmp_path, "maximised", "mps")
    assert "cbc with -max" in said
    assert tool_files.solve_cbc(path, "-max") == value == 19

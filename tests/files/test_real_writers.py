"""What a modelling tool writes is read as the model that the tool was given."""

import random

import pytest
import tool_files
from model_samples import LP, edited, needs_tool, optimum, save
from tool_files import INF, Model

from exactlift._files import ModelFileWarning, read_arrays, read_model

pytestmark = pytest.mark.filterwarnings(
    "ignore::exactlift._files.ModelFileWarning", "ignore::DeprecationWarning"
)

NAMES = [
    *("x[north-1]", "x[2026-01-01]", "y[a b,c+d]", "z(0, 1)", "two words", "débit", "Jan\u2013Feb"),
    *(
        "a-b",
        "c+d",
        "e*f",
        "g^2",
        "h<=i",
        "j:k",
        "l/m",
        "1st",
        "0_1",
        "e1",
        "E5x",
        ".n",
        "$o",
        "p#",
    ),
    *("end", "End", "bin", "gen", "max", "min", "st", "bounds", "free", "inf", "nan", "int", "RHS"),
    *("subject", "sos", "semi", "NAME", "Generals", "q[", "r]", "s;", "t'", "u\\v", "w" * 60),
]
BOUNDS = [(0, 1), (0, 0), (1, 1), (0, INF), (-INF, INF), (-INF, -1), (-INF, 4), (-3, 5), (2, INF)]
BOUNDS += [(0, 7), (-4, -2), (-2, INF)]
TOOLS = ["gurobipy", "highspy", "mip", "ortools", "pulp", "pyomo", "pyscipopt"]
TAGS = 1000


def random_model(seed):
    """In the last row, column j has the coefficient TAGS + j, by which any renaming is undone."""
    draw = random.Random(seed)
    names = draw.sample(NAMES, 16) if seed % 4 else [f"v{k}" for k in range(16)]
    numbers = [1, -1, 1, 2, -7, 0.25, -1234.5]
    columns = [
        (name, draw.choice([0, *numbers]), *draw.choice(BOUNDS), draw.random() < 0.6)
        for name in names[:11]
    ]
    sides = [(-INF, 3), (-2, INF), (4, 4), (-1, 6), (-INF, 0)]
    rows = [
        (name, *draw.choice(sides), {j: draw.choice(numbers) for j in draw.sample(range(11), size)})
        for name, size in zip(names[11:], [1, 2, 3, 6, 11], strict=True)
    ]
    rows.append(("tags", -INF, 9, {j: TAGS + j for j in range(11)}))
    return Model(columns, rows, draw.random() < 0.5, draw.choice([0, 100, -2.5]))


def essence(_name, cost, lower, upper, integer):
    """CBC does not write that a fixed column is an integer."""
    return cost, lower, upper, integer or lower == upper


def inequalities(rows):
    sides = [(1, upper, terms) for _, _, upper, terms in rows if terms]
    sides += [(-1, lower, terms) for _, lower, _, terms in rows if terms]
    return sorted(
        (sorted((j, sign * a) for j, a in terms.items()), sign * side)
        for sign, side, terms in sides
        if abs(side) < INF
    )


def as_given(path):
    """The file's model on the original columns. Others must be fixed, and count as constants."""
    read = read_arrays(path)
    terms = list(read.by_row())
    original = {j: int(a) - TAGS for row in terms for j, a in row if TAGS <= a < TAGS + 11}
    columns, constant = {}, read.objective.offset
    for j, column in enumerate(read.columns()):
        if j in original:
            columns[original[j]] = essence(*column)
        else:
            assert column.lower == column.upper or column.name == "ONE_VAR_CONSTANT"
            constant += column.cost * (1 if column.lower < column.upper else column.lower)
    rows = [
        (*row, {original[j]: a for j, a in entries if j in original})
        for row, entries in zip(read.rows(), terms, strict=True)
    ]
    return (
        [columns[j] for j in sorted(columns)],
        inequalities(rows),
        read.objective.maximise,
        constant,
    )


@pytest.mark.parametrize("tool", TOOLS)
def test_any_names_and_bounds_are_read_as_meant(tmp_path, tool):
    needs_tool(tool)
    calls = [(random_model(seed), f"{tmp_path}/{seed}") for seed in range(60)]
    write = getattr(tool_files, f"write_{tool}")
    if tool == "ortools":
        tool_files.in_own_process(write, calls)
    for model, stem in calls:
        if tool != "ortools":
            write(model, stem)
        # PuLP and python-mip write no constant, and python-mip no sense, so they were given none.
        constant = 0 if tool in ("pulp", "mip") else model.constant
        columns = [essence(*column) for column in model.columns]
        meant = columns, inequalities(model.rows), model.maximise and tool != "mip", constant
        assert as_given(f"{stem}.lp") == meant, stem
        assert as_given(f"{stem}.mps") == meant, stem


@pytest.mark.parametrize("tool", ["gurobipy", "pulp", "pyscipopt"])
def test_variables_named_by_their_numbers(tmp_path, tool):
    needs_tool(tool)
    columns = [(str(j), cost, 0, 1, True) for j, cost in enumerate([1, 9, 8, 1])]
    model = Model(columns, [("0", -INF, 11, {0: 1, 1: 5, 2: 5, 3: 2})], True, 0)
    getattr(tool_files, f"write_{tool}")(model, f"{tmp_path}/b")
    assert [optimum(read_model(tmp_path / name)) for name in ("b.lp", "b.mps")] == [18, 18]


def test_python_mip_drops_the_sense_and_we_say_so(tmp_path):
    mip = pytest.importorskip("mip")
    model = mip.Model(solver_name="cbc")
    model.read(str(save(tmp_path, "b.lp", LP)))
    assert model.sense == mip.MAXIMIZE
    model.write(str(tmp_path / "b.mps"))
    with pytest.warns(ModelFileWarning, match="minimising.*OBJSENSE MAX"):
        assert not read_arrays(next(tmp_path.glob("b.mps*"))).objective.maximise


GUROBI = "\\ LP format - for model browsing.\n" + LP


@pytest.mark.parametrize("row", ["x1+x2 <= 1", "x1+x2<=1", "2x1 + 2x2 <= 2", "x1 + x2 <= 1 \\ new"])
def test_a_row_typed_into_a_tools_file_is_read_as_typed(tmp_path, row):
    path = save(tmp_path, "b.lp", edited(GUROBI, "Binary", f" {row}\nBinary"))
    with pytest.warns(ModelFileWarning, match="line .*seems edited"):
        assert optimum(read_model(path)) == 18


def test_a_name_that_could_be_an_expression_earns_a_warning(tmp_path):
    path = save(tmp_path, "b.lp", edited(GUROBI, "<= 12", "+ a-b <= 12"))
    with pytest.warns(ModelFileWarning, match="read whole: 'a-b'"):
        assert read_arrays(path).column_names[-1] == "a-b"

"""`exactlift solve`: the search, the report, solution files, and stopping early."""

import csv
import json
import os
import signal
import subprocess
import sys

import highspy
import pytest
from typer.testing import CliRunner

from assignment_models import assignment, each_solver, load, solved_by_scipy, unfinishable
from exactlift._cli import app

OPTIMUM, BEST = solved_by_scipy(assignment())
NAMES = [
    "name_1",
    "=SUM(A1)",
    "1e5",
    "größe,[1]",
    "MAR1",
    "'q",
    "[bold]x",
    *(f"x{n}" for n in range(89)),
]


@pytest.fixture(autouse=True)
def _keep_pytests_ctrl_c():
    handler = signal.getsignal(signal.SIGINT)
    yield
    signal.signal(signal.SIGINT, handler)


def saved(path, task, names=()):
    model = load("highs", task)
    for column, name in enumerate(names):
        model.passColName(column, name)
    for row in range(model.getNumRow()):
        model.passRowName(row, f"limit{row}")
    model.writeModel(str(path))
    return path


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("model") / "g.mps", assignment(), NAMES)


@pytest.fixture(scope="module")
def hard_model(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("model") / "hard.mps", unfinishable(maximise=True))


def call(*arguments):
    return CliRunner().invoke(app, ["solve", *map(str, arguments)])


def fields(*arguments):
    result = call(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def value_of_start(model, path):
    """With no time, the start is all that there is to report."""
    return fields(model, "--start", path, "--time-limit", 0)["objective"]


def test_a_model_that_the_search_proves_loads_no_solver(model):
    code = f"""import sys
from exactlift._cli import app
app(["solve", {str(model)!r}], standalone_mode=False)
print({{"highspy", "mip", "pyscipopt"}} & set(sys.modules))"""
    *report, loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert loaded == "set()"
    lines = {line[:9].strip(): line[9:].strip() for line in report}
    assert (lines["objective"], lines["bound"]) == (f"{OPTIMUM:g}", f"{OPTIMUM:g}")
    assert (lines["sense"], lines["gap"], lines["proved by"]) == ("minimise", "0%", "search")
    assert "4 " in lines["structure"]


@each_solver
@pytest.mark.parametrize(
    ("flags", "searches", "cuts"),
    [
        ("--cuts off", False, False),
        ("--cuts off --search on", True, False),
        ("--cuts cover", False, True),
        ("--search off --seed 7", False, True),
    ],
)
def test_who_proves_it(model, solver, flags, searches, cuts):
    result = fields(model, "--solver", solver, *flags.split())
    assert (result["proved_by"], result["cuts"] > 0) == ("search" if searches else solver, cuts)
    assert (result["objective"], result["bound"], result["gap"]) == (OPTIMUM, OPTIMUM, 0)


def test_the_report_says_why_there_was_no_search(tmp_path):
    path = tmp_path / "lp.lp"
    path.write_text("Maximize\n x + y\nSubject To\n c: 2 x + y <= 3\nEnd\n")
    printed = call(path, "--solver", "highs").stdout
    assert "no search, because" in printed
    assert "maximise" in printed


@each_solver
@pytest.mark.parametrize("cuts", ["auto", "off"])
def test_a_time_limit_gives_a_true_bound(hard_model, solver, cuts):
    """Each job's best profit bounds the optimum from above, and its worst from below."""
    result = fields(hard_model, "--solver", solver, "--cuts", cuts, "--time-limit", 0.6)
    assert (result["status"], result["proved_by"], result["sense"]) == ("time_limit", None, "max")
    worst = unfinishable(maximise=True).objective.costs.reshape(20, -1).min(axis=0).sum()
    assert result["bound"] is None or result["bound"] > (result["objective"] or worst)


@pytest.mark.parametrize("suffix", ["sol", "csv", "JSON"])
def test_a_solution_file_is_read_back(model, tmp_path, suffix):
    path = tmp_path / f"best.{suffix}"
    fields(model, "--solution", path)
    assert value_of_start(model, path) == OPTIMUM
    assert [file.name for file in tmp_path.iterdir()] == [path.name]


def test_in_csv_a_name_stays_text(model, tmp_path):
    fields(model, "--solution", path := tmp_path / "best.csv")
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    expected = [
        "name",
        "name_1",
        "'=SUM(A1)",
        "'1e5",
        "größe,[1]",
        "'MAR1",
        "''q",
        "'[bold]x",
        "x0",
    ]
    assert [row[0] for row in rows[:9]] == expected
    assert {row[1] for row in rows[1:]} == {"0", "1"}


def test_a_start_as_a_spreadsheet_saves_it(model, tmp_path):
    lines = [
        "Variable;Wert",
        *(f"{n};{value:.1f}".replace(".", ",") for n, value in zip(NAMES, BEST, strict=True)),
    ]
    (path := tmp_path / "start.csv").write_bytes("\r\n".join([*lines, ";", ""]).encode("cp1252"))
    assert value_of_start(model, path) == OPTIMUM


def test_scip_reads_our_solution_as_feasible_and_we_read_its(tmp_path):
    scip = pytest.importorskip("pyscipopt").Model()
    model = saved(tmp_path / "g.mps", assignment(), [f"name{at}" for at in range(96)])
    fields(model, "--solution", ours := tmp_path / "ours.sol")
    scip.hideOutput()
    scip.readProblem(str(model))
    solution = scip.readSolFile(str(ours))
    assert (scip.checkSol(solution), scip.getSolObjVal(solution)) == (True, OPTIMUM)
    scip.optimize()
    scip.writeBestSol(str(theirs := tmp_path / "theirs.sol"))
    assert value_of_start(model, theirs) == OPTIMUM


@pytest.mark.parametrize("style", [0, 1, 4])
def test_a_start_from_highs(model, tmp_path, style):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(str(path := tmp_path / "highs.txt"), style)
    assert value_of_start(model, path) == OPTIMUM


def test_a_start_from_cbc_and_from_python_mip(tmp_path):
    mip = pytest.importorskip("mip")
    model, path = (
        saved(tmp_path / "g.mps", assignment(), [f"x{at}" for at in range(96)]),
        tmp_path / "cbc.sol",
    )
    subprocess.run(
        [sys.executable, "-m", "cbcbox", model, "-solve", "-solu", path],
        capture_output=True,
        check=True,
    )
    assert value_of_start(model, path) == OPTIMUM
    cbc = mip.Model(solver_name=mip.CBC)
    cbc.verbose = 0
    cbc.read(str(model))
    cbc.optimize()
    cbc.write(str(path))
    assert value_of_start(model, path) == OPTIMUM


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x0 0\n", "the constraint 'limit4', whose sum is 0, but must be 1"),
        ("x0 99\nstranger 1\n", "'stranger'"),
    ],
)
def test_an_infeasible_start_is_named_and_ignored(model, tmp_path, text, warning):
    (path := tmp_path / "start.sol").write_text(text)
    result = call(model, "--start", path, "--json")
    assert warning in result.stderr
    assert json.loads(result.stdout)["objective"] == OPTIMUM


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("gone.sol", None, "No such file"),
        ("a.sol", "", "empty"),
        ("a.sol", "x0 nan", "'x0'"),
        ("a.sol", "hello", "not a name and a value"),
        ("a.sol", "y 1", "none of its names"),
        ("a.json", "[1]", "one object"),
        ("a.json", '{"x0": [1]}', "finite number"),
        ("a.csv", "x0", "not a name and a value"),
    ],
)
def test_a_bad_start_file(model, tmp_path, name, text, cause):
    if text is not None:
        (tmp_path / name).write_text(text)
    result = call(model, "--start", tmp_path / name)
    assert (result.exit_code, cause in result.stderr, name in result.stderr) == (2, True, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--solution best.txt", ".sol, .csv or .json"),
        ("--solution nowhere/best.sol", "does not exist"),
        ("--plot run.gif", ".png"),
        ("--option verbose", "NAME=VALUE"),
        ("--gap nan", "--gap"),
        *(
            (f"--solver {solver} --option colour=red", "colour")
            for solver in ("cbc", "highs", "scip")
        ),
        ("--solver cbc --option max_nodes=many", "many"),
        ("--solver cbc --option gomory=many", "many"),
        ("--solver highs --option mip_max_nodes=many", "many"),
        ("--solver scip --option limits/nodes=many", "many"),
    ],
)
def test_a_bad_flag_is_named(model, flags, cause):
    result = call(model, *flags.split())
    assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)


def test_no_solution_writes_no_file(model, tmp_path):
    result = call(model, "--solution", path := tmp_path / "best.sol", "--time-limit", 0)
    assert ("was not written" in result.stdout, path.exists()) == (True, False)


@pytest.mark.parametrize(
    ("solver", "option"),
    [("cbc", "max_nodes=0"), ("highs", "mip_max_nodes=0"), ("scip", "limits/nodes=0")],
)
def test_an_option_reaches_the_solver(model, solver, option):
    hard = saved(model.with_name("small.mps"), assignment(5, 30, hard=True))
    assert fields(hard, "--solver", solver, "--option", option)["status"] == "limit"


@each_solver
def test_the_log_goes_to_standard_error(model, solver):
    command = [
        sys.executable,
        "-m",
        "exactlift",
        "solve",
        model,
        "--solver",
        solver,
        "--log",
        "--json",
    ]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(result.stdout)["objective"] == OPTIMUM
    assert "exactlift: the search proved" in result.stderr
    assert "optimal" in result.stderr.partition("nodes, ")[2].lower()


def test_the_plot_shows_the_value_and_the_bound(model, tmp_path):
    fields(model, "--plot", path := tmp_path / "run.svg")
    assert all(
        f"<!-- {label} -->" in path.read_text() for label in ("best value", "bound", "g.mps")
    )


@each_solver
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_live_line_and_ctrl_c(hard_model, tmp_path, solver):
    """The search is off, so that the signal meets the solver."""
    path, (terminal, other_end) = tmp_path / "best.sol", os.openpty()
    command = ["-m", "exactlift", "solve", hard_model, "--solver", solver, "--cuts", "off"]
    with subprocess.Popen(
        [sys.executable, *command, "--solution", path, "--json"],
        stdout=subprocess.PIPE,
        stderr=other_end,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
    ) as process:
        os.close(other_end)
        shown = b""
        while b"%   nodes " not in shown:
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    os.close(terminal)
    assert (process.returncode, result["status"]) == (0, "interrupted")
    assert value_of_start(hard_model, path) == result["objective"] < result["bound"]


@pytest.mark.parametrize("command", [[], ["solve"], ["strengthen"], ["lift"]])
def test_short_help(command):
    assert "Usage" in CliRunner().invoke(app, [*command, "-h"]).stdout


@pytest.mark.parametrize("command", [["solve"], ["strengthen"], ["lift", "1", "1"]])
def test_a_missing_argument_is_named(command):
    result = CliRunner().invoke(app, command)
    assert (result.exit_code, "Missing" in result.output) == (2, True)


@each_solver
@pytest.mark.parametrize(("sense", "cost"), [("Minimize", "1e30"), ("Maximize", "-1e20")])
def test_a_pair_of_infinite_cost_is_left_out(solver, sense, cost, tmp_path):
    path = tmp_path / "forbidden.lp"
    path.write_text(f"{sense}\n{cost} a + 2 b\nSubject To\na + b = 1\nBinary\na b\nEnd\n")
    report = fields(path, "--solver", solver, "--search", "off")
    assert (report["status"], report["objective"]) == ("optimal", 2)

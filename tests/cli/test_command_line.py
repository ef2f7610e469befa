import gzip
import json
import os
import signal
import subprocess
import sys

import highspy
import pytest
from typer.testing import CliRunner

from assignment import as_lp, generate
from exactlift._cli import app
from files.model_samples import LP, MPS, edited, optimum, save
from solver_models import Highs, location

SOLVERS = ["cbc", "highs", "scip"]
every_solver = pytest.mark.parametrize("solver", SOLVERS)
PAPER = ["lift", "3,4,5,4,2,3,6", "18", "--seed", "0,1,2", "--ones", "4,6", "--order", "3,4,5,6"]


@pytest.fixture(autouse=True)
def _keep_pytests_ctrl_c():
    handler = signal.getsignal(signal.SIGINT)
    yield
    signal.signal(signal.SIGINT, handler)


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def fields(*arguments):
    result = call(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def read(path):
    model = highspy.Highs()
    model.silent()
    model.readModel(str(path))
    return model


@every_solver
def test_solve_prints_one_json_object_with_the_same_optimum_as_without_cuts(tmp_path, solver):
    path = save(tmp_path, "model.lp", as_lp(*generate()))
    command = [sys.executable, "-m", "exactlift", "solve", path, "--solver", solver, "--json"]
    result = json.loads(subprocess.check_output([*command, "--search", "off"]))
    plain = fields("solve", path, "--solver", solver, "--cuts", "off")
    assert (result["status"], result["solver"], plain["cuts"]) == ("optimal", solver, 0)
    assert result["cuts"] > 0
    assert [result["objective"], result["bound"]] == pytest.approx([plain["objective"]] * 2)


SAVED = {
    "bom.mps": MPS.encode("utf-8-sig"),
    "utf16.lp": LP.encode("utf-16"),
    "crlf.MPS": MPS.replace("\n", "\r\n").rstrip().encode(),
    "zipped.LP.GZ": gzip.compress(LP.encode()),
    "coût é.mps": MPS.replace("cap", "côt").encode("cp1252"),
    "one line.mps": edited(MPS, "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE").encode(),
    "pulp.mps": b"*SENSE:Maximize\n" + edited(MPS, "OBJSENSE\n    MAX\n", "").encode(),
    "british.lp": edited(LP, "Maximize", "MAXIMISE").replace("x1", "größe[1]").encode(),
}


@every_solver
@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("name", SAVED)
def test_files_as_users_save_them_give_the_clean_result(tmp_path, solver, name):
    result = fields("solve", save(tmp_path, name, SAVED[name]), "--solver", solver)
    assert result["objective"] == pytest.approx(19)


CONSTANT = {
    "constant.lp": edited(LP, "7 x4\n", "7 x4 + 100\n"),
    "constant.mps": edited(MPS, "cap       12", "cap       12    profit  -100"),
}


@pytest.mark.parametrize("name", CONSTANT)
def test_an_objective_constant_is_in_every_figure_and_in_the_output(tmp_path, name):
    path, out = save(tmp_path, name, CONSTANT[name]), tmp_path / f"out{name}"
    for solver in SOLVERS:
        result = fields("solve", path, "--solver", solver)
        assert [result["objective"], result["bound"]] == pytest.approx([119, 119])
    result = fields("strengthen", path, "-o", out)
    assert [result["lp_bound"], result["bound"]] == pytest.approx([122.2, 119])
    assert optimum(read(out)) == 119


def test_both_sides_of_a_range_are_used_and_written_back(tmp_path):
    ranged = edited(MPS, "BOUNDS", "RANGES\n    rng       cap       5\nBOUNDS")
    for sense, bound in [("MAX", 19), ("MIN", 15)]:
        path, out = save(tmp_path, "ranged.mps", ranged.replace("MAX", sense)), tmp_path / "out.mps"
        assert fields("strengthen", path, "-o", out)["bound"] == pytest.approx(bound)
        lp = read(out).getLp()
        assert (lp.row_lower_[0], lp.row_upper_[0]) == (7, 12)


@every_solver
@pytest.mark.parametrize(
    ("text", "status"),
    [
        (edited(LP, "<= 12", "= 12"), "infeasible"),
        (edited(LP, "<= 12", "<= -1"), "infeasible"),
        (edited(LP, "7 x4\n", "7 x4 + y\n"), "unbounded"),
        (edited(LP, "7 x4\n", "7 x4 + y\n").replace("<= 12", "= 12"), "infeasible"),
    ],
)
def test_models_without_an_optimum(tmp_path, solver, text, status):
    result = fields("solve", save(tmp_path, "model.lp", text), "--solver", solver)
    assert (result["status"], result["objective"]) == (status, None)


@every_solver
def test_a_time_limit_is_a_status(tmp_path, solver):
    path = save(tmp_path, "model.lp", as_lp(*generate()))
    assert fields("solve", path, "--solver", solver, "--time-limit", 0)["status"] == "time_limit"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        ("", "empty"),
        (MPS[:200], "ENDATA"),
        ("Dear diary", "not an MPS model"),
    ],
)
def test_a_bad_file_gives_exit_code_2_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "[bold]m.mps" if content is None else save(tmp_path, "[bold]m.mps", content)
    for command in (["solve", path], ["strengthen", path, "-o", tmp_path / "out.mps"]):
        result = call(*command, "--json")
        assert (result.exit_code, result.stdout) == (2, "")
        assert cause.lower() in result.stderr.lower()
        assert "[bold]m.mps" in result.stderr
    assert not (tmp_path / "out.mps").exists()


@pytest.mark.parametrize(("solver", "package"), [("cbc", "mip"), ("scip", "pyscipopt")])
def test_a_missing_solver_names_its_extra(tmp_path, monkeypatch, solver, package):
    monkeypatch.setitem(sys.modules, package, None)
    result = call("solve", save(tmp_path, "model.lp", LP), "--solver", solver)
    assert result.exit_code == 2
    assert f".[{solver.replace('cbc', 'mip')}]" in result.stderr


def test_strengthen_reports_plots_and_keeps_the_users_names(tmp_path):
    path = save(tmp_path, "model.mps", MPS.replace("cap", "exactlift_1").replace("x1", "x[1]"))
    out, plot = tmp_path / "out.mps", tmp_path / "bound.png"
    result = call("strengthen", path, "-o", out, "--plot", plot)
    assert "1 usable" in result.stdout
    assert plot.read_bytes().startswith(b"\x89PNG")
    lp = read(out).getLp()
    assert (lp.row_names_, lp.col_names_[0]) == (["exactlift_1", "exactlift_2"], "x[1]")


def test_strengthen_needs_no_output_and_uses_totals_by_default(tmp_path):
    path = tmp_path / "location.mps"
    Highs(location(2, 6, 8)).model.writeModel(str(path))
    default, without = (
        fields("strengthen", path, *flag)["bound"] for flag in ([], ["--no-totals"])
    )
    assert default == fields("strengthen", path, "--totals")["bound"] < without - 1
    assert list(tmp_path.iterdir()) == [path]


def test_strengthen_never_writes_over_its_input(tmp_path):
    path = save(tmp_path, "model.mps", MPS)
    assert call("strengthen", path, "-o", path).exit_code == 2
    assert path.read_text() == MPS


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_strengthen_shows_progress_on_a_terminal_and_writes_on_ctrl_c(tmp_path):
    path, out = save(tmp_path, "model.lp", as_lp(*generate(20, 1200))), tmp_path / "out.lp"
    terminal, other_end = os.openpty()
    command = ["-m", "exactlift", "strengthen", path, "-o", out, "--cuts", "exact", "--json"]
    with subprocess.Popen(
        [sys.executable, *command],
        stdout=subprocess.PIPE,
        stderr=other_end,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        os.close(other_end)
        shown = b""
        while not any(b"round %d " % number in shown for number in range(1, 100)):
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    os.close(terminal)
    assert (result["outcome"], result["converged"]) == ("interrupted", False)
    assert read(out).getNumRow() == 1220 + result["cuts"] > 1220


def test_lift_gives_the_steps_and_the_certificate(tmp_path):
    result = fields(*PAPER, "--plot", tmp_path / "profile.svg")
    assert (result["coefficients"], result["rhs"]) == ([1, 1, 1, 1, 1, 0, 2], 5)
    assert result["steps"][0]["states"] == [[0, 0], [3, 1], [7, 2], [11, 3], [16, 4]]
    assert (result["facet"], len(result["points"])) == (True, 7)
    assert (tmp_path / "profile.svg").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("3,x 5 --seed 0", "WEIGHTS"),
        ("3,4 5 --seed 0,7", "seed[1]"),
        ("3,4 5 --seed 0,0", "--seed"),
    ],
)
def test_lift_names_a_bad_argument(arguments, cause):
    result = call("lift", *arguments.split())
    assert result.exit_code == 2
    assert cause in result.stderr

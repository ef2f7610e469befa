import doctest
import json
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import milp

import hard_assignment
from assignment import generate
from licences import needs_gurobi

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("bench/*.md"))]
# The Python on each of these pages is one program, and their text blocks are what it prints.
PROGRAMS = [ROOT / "README.md", ROOT / "docs" / "tutorial.md"]


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def blocks(language):
    return [
        pytest.param(text, id=f"{page.name}-{at}")
        for page in PAGES
        if (language, page in PROGRAMS) != ("python", True)
        for at, text in enumerate(blocks_of(page, language))
    ]


def check_printed(shown, printed):
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").mkdir()
    model = Path("examples/assignment.lp")
    (tmp_path / model).write_bytes((ROOT / model).read_bytes())
    monkeypatch.chdir(tmp_path)


TOOLS = "cvxpy", "gurobipy", "pulp", "pyomo", "scipy"
SCRIPTS = [*sorted(ROOT.glob("examples/with_*.py")), ROOT / "examples" / "own_cut_loop.py"]
# Gurobi alone proves this value.
HARD_OPTIMUM = 6322


@pytest.mark.parametrize("tool", TOOLS)
def test_each_modelling_tool_holds_the_proven_optimum_in_its_own_variables(tool, capsys):
    needs_gurobi() if tool == "gurobipy" else pytest.importorskip(tool)
    runpy.run_path(str(ROOT / "examples" / f"with_{tool}.py"))
    ending, agents = capsys.readouterr().out.splitlines()
    costs, loads, capacities = hard_assignment.generate()
    x = np.eye(len(costs))[json.loads(agents)].T
    assert ending.lower() == f"optimal {HARD_OPTIMUM}"
    assert (costs * x).sum() == HARD_OPTIMUM
    assert ((loads * x).sum(axis=1) <= capacities).all()


@pytest.mark.parametrize(
    "script",
    [s for s in SCRIPTS if s.stem.removeprefix("with_") not in TOOLS],
    ids=lambda p: p.stem,
)
def test_each_example_finds_the_optimum(script):
    costs, loads, capacities = generate()
    rows = [
        (np.tile(np.eye(costs.shape[1]), len(costs)), 1, 1),
        (block_diag(*loads), 0, capacities),
    ]
    optimum = milp(costs.ravel(), bounds=(0, 1), constraints=rows, integrality=1).fun
    printed = subprocess.check_output([sys.executable, script], text=True)
    assert re.search(rf"optimum {optimum:g}\s+(with [1-9]\d* cuts|search: optimal)", printed), (
        printed
    )


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("text", blocks("pycon"))
def test_python_in_the_docs_prints_what_they_show(text):
    test = doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("text", blocks("python") + blocks("py") + blocks("cpp"))
def test_other_code_in_the_docs_is_part_of_an_example(text):
    def flat(code):
        return " ".join(code.split())

    scripts = [*ROOT.glob("examples/*.py"), *ROOT.glob("examples/*.cpp")]
    assert any(flat(text) in flat(script.read_text()) for script in scripts)


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("text", blocks("console"))
def test_commands_in_the_docs_print_what_they_show(text):
    command, _, shown = text.removeprefix("$ ").partition("\n")
    printed = subprocess.check_output([sys.executable, "-m", *shlex.split(command)], text=True)
    check_printed(shown, printed)


@pytest.mark.parametrize("page", PROGRAMS, ids=lambda page: page.name)
def test_a_page_that_is_a_program_prints_what_it_shows(page, tmp_path):
    pytest.importorskip("pulp")
    program = "\n".join(blocks_of(page, "python"))
    printed = subprocess.check_output([sys.executable, "-c", program], text=True, cwd=tmp_path)
    check_printed("".join(blocks_of(page, "text")), printed)
    for command in blocks_of(page, "sh"):
        if command.startswith("exactlift "):
            arguments = [sys.executable, "-m", *shlex.split(command)]
            assert "optimal" in subprocess.check_output(arguments, text=True, cwd=tmp_path)
            assert (tmp_path / arguments[-1]).is_file()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_in_the_docs_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text()):
        text = (page.parent / target if target else page).read_text()
        titles = re.findall(r"^#+ (.+)", text, re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]

"""What programs may rely on in the adapters. A name may be added, and never changed or removed."""

import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import exactlift
from licences import needs_gurobi

PROJECT = tomllib.loads((Path(__file__).resolve().parents[2] / "pyproject.toml").read_text())
PACKAGES = {"cvxpy": "cvxpy", "gurobi": "gurobipy", "pulp": "pulp", "pyomo": "pyomo"}
SIGNATURES = {
    "cvxpy.ScipSolver": "(*, attach_options=None)",
    "cvxpy.Solver": "(*, attach_options=None)",
    "gurobi.Result": "(status, objective, bound, proved_by, outcome, stats)",
    "gurobi.optimize": "(model, callback=None, wheres=None, *, attach_options=None)",
    "pulp.ScipSolver": "(*arguments, attach_options=None, **keywords)",
    "pulp.Solver": "(*arguments, warmStart=False, logPath=None, attach_options=None, **keywords)",
    "pyomo.ScipSolver": "(**kwds)",
    "pyomo.Solver": "(**kwds)",
}


@pytest.mark.parametrize("adapter", PACKAGES)
def test_names_and_signatures(adapter):
    pytest.importorskip(PACKAGES[adapter])
    module, found = getattr(exactlift.adapters, adapter), {}
    for name in module.__all__:
        parameters = inspect.signature(getattr(module, name)).parameters.values()
        bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        found[f"{adapter}.{name}"] = str(bare)
    assert found == {name: text for name, text in SIGNATURES.items() if name.startswith(adapter)}


def test_the_version_is_the_projects():
    assert exactlift.__version__ == PROJECT["project"]["version"]


def test_a_missing_package_names_the_extra_that_brings_it():
    uses = {extra: f"exactlift.adapters.{extra}" for extra in PACKAGES}
    uses["scipy"] = "exactlift.milp([1])"
    program = f"""
import sys
sys.modules.update(dict.fromkeys({[*PACKAGES.values(), "scipy"]}))
import exactlift
for use in {list(uses.values())}:
    try:
        eval(use)
    except ImportError as error:
        print(error)
"""
    lines = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    for extra, line in zip(uses, lines, strict=True):
        assert f'pip install ".[{extra}]"' in line
        first_requirement = PROJECT["project"]["optional-dependencies"][extra][0]
        assert first_requirement.startswith(line.split()[0])


@pytest.mark.parametrize(
    ("module", "model", "line"),
    [
        ("pulp", "LpProblem()", "problem.solve(exactlift.adapters.pulp.Solver())"),
        ("pyomo.environ", "ConcreteModel()", 'SolverFactory("exactlift").solve(model)'),
        ("cvxpy", "Problem(Minimize(0))", "solve(solver=exactlift.adapters.cvxpy.Solver())"),
        ("gurobipy", "Model()", "exactlift.adapters.gurobi.optimize(model)"),
    ],
)
def test_attach_on_a_tools_model_names_the_line_to_write(module, model, line):
    tool = needs_gurobi() if module == "gurobipy" else pytest.importorskip(module)
    with pytest.raises(TypeError, match=re.escape(line)):
        exactlift.attach(eval(model, dict(vars(tool))))

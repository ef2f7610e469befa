"""A solver or a tool that is too old is passed over, or refused with the version that we need.

Each stands here as a package that fails on import, beside its installer's record. The release
checks run the real oldest versions that we accept.
"""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from exactlift._base.versions import FLOORS

ROOT = Path(__file__).resolve().parents[1]
SOLVE = "-m", "exactlift", "solve", ROOT / "examples" / "assignment.lp", "--json"


def run_with(folder, versions, *arguments):
    for name, version in versions.items():
        (folder / name.lower()).mkdir(exist_ok=True)
        (folder / name.lower() / "__init__.py").write_text("raise AttributeError('too old')")
        (folder / f"{name}-{version}.dist-info").mkdir(exist_ok=True)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    options = {"env": {**os.environ, "PYTHONPATH": path}, "capture_output": True, "text": True}
    return subprocess.run([sys.executable, *arguments], check=False, **options)


def test_the_floors_are_those_of_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    lines = [line for name in extras.keys() - {"all", "dev"} for line in extras[name]]
    lines += [line for line in project["dependencies"] if line.startswith("highspy")]
    assert {f"{package}>={floor}" for package, floor in FLOORS.items()} == set(lines)


def test_the_command_passes_over_an_old_solver_unless_it_is_asked_for(tmp_path):
    done = run_with(tmp_path, {"mip": "1.15.0"}, *SOLVE, "--cuts", "off", "--time-limit", "0.1")
    assert (json.loads(done.stdout)["solver"], done.stderr) == ("highs", "")
    done = run_with(tmp_path, {"mip": "1.15.0"}, *SOLVE, "--solver", "cbc")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(
        "error: mip 1.15.0 is installed, but exactlift needs 2.0 or later"
    )


@pytest.mark.parametrize(
    ("versions", "uses"),
    [
        (
            {"mip": "1.16rc0", "PySCIPOpt": "5.5.0", "pyomo": "6.9.5", "PuLP": "3.3.0"},
            ["adapters.mip", "adapters.scip", "adapters.pyomo", "adapters.pulp"],
        ),
        (
            {"cvxpy": "1.8.2", "gurobipy": "12.0.3", "scipy": "1.9.3", "highspy": "1.13.1"},
            ["adapters.cvxpy", "adapters.gurobi", "milp([1])", "strengthen(None)"],
        ),
    ],
)
def test_an_old_package_is_refused_with_the_version_that_we_need(tmp_path, versions, uses):
    program = f"""
import exactlift
for use in {uses}:
    try:
        eval(f"exactlift.{{use}}")
    except ImportError as error:
        print(error)
"""
    lines = run_with(tmp_path, versions, "-c", program).stdout.splitlines()
    for package, line in zip(map(str.lower, versions), lines, strict=True):
        assert line.endswith(f'pip install --upgrade "{package}>={FLOORS[package]}"')

"""What programs may rely on. A name here may be added, and never changed or removed."""

import dataclasses
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import exactlift
from exactlift._cli import app

MODEL = Path(__file__).resolve().parents[1] / "examples" / "assignment.lp"

SIGNATURES = {
    "lift": "(weights, capacity, seed, rhs=None, *, ones=(), order=None, upper=None, groups=None, "
    "engine='auto', reduce=True, blocked='defer')",
    "trace": "(weights, capacity, seed, rhs=None, *, ones=(), order=None, upper=None, groups=None, "
    "blocked='defer')",
    "verify": "(weights, capacity, coefficients, rhs, *, upper=None, groups=None)",
    "attach": "(model, *, method='auto', root_only=False, max_rounds=None, time_limit=None, "
    "groups=False, integers=False, totals=True, check=None, search=None)",
    "strengthen": "(model, *, method='auto', max_rounds=None, time_limit=None, progress=None, "
    "**options)",
    "Separator": "(matrix, row_lower, row_upper, col_lower, col_upper, integer, *, method='auto', "
    "threads=1, tolerance=1e-06, integers=True, groups=False, min_efficacy=1e-06, "
    "max_coefficient=1000000, work_limit=200000000, engine='auto', divide_by_gcd=True, "
    "totals=False)",
    "Separator.separate": "(self, x, *, reduced_costs=None, max_cuts=None, time_limit=None)",
    "adapters.mip.CutGenerator": "(model, *, method='auto', root_only=False, max_rounds=None, "
    "time_limit=None, groups=False, integers=False, totals=True)",
    "search": "(objective, matrix, row_lower, row_upper, col_lower, col_upper, integer, *, "
    "maximize=False, start=None, time_limit=None, gap=0.0, threads=1, executor=None, "
    "progress=None, offset=0.0)",
    "pack": "(sizes, capacity, *, counts=None, costs=None, available=None, apart=(), "
    "time_limit=None, gap=0.0)",
    "milp": "(c, *, integrality=None, bounds=None, constraints=None, options=None)",
    "simd_path": "()",
    "get_include": "()",
}
MEMBERS = {
    "Attachment": "cuts detach outcome solve stats",
    "Certificate": "facet points valid witness",
    "Cut": "efficacy indices rhs row values violation",
    "Inequality": "coefficients maximal rhs",
    "Outcome": "bound loads nodes objective plot reason seconds status structure x",
    "Packing": "bins bound cost plot reason seconds status types",
    "Separator": "separate stats",
    "Stats": "calls cuts lifting_seconds limit_hits seconds skipped usable_rows",
    "Step": "coefficient direction item rhs room states",
    "Strengthening": "bounds cuts lp_seconds outcome plot rounds seconds stats",
    "Trace": "inequality plot steps",
}
FLAGS = {
    "solve": "--cuts --gap --json --loads --log --option --plot --plot-loads "
    "--search --seed --solution --solver --start --threads --time-limit",
    "strengthen": "--cuts --groups --json --output --plot --rounds --time-limit --totals -o",
    "lift": "--blocked --group --json --ones --order --plot --rhs --seed --upper",
}
KEYS = {
    f"solve|{MODEL}|--time-limit|0": "bound cuts gap loads nodes objective proved_by reason "
    "seconds sense separation_seconds simd solver status structure",
    f"strengthen|{MODEL}|-o|out.lp|--rounds|0": "bound converged cuts limit_hits lp_bound "
    "lp_seconds outcome rounds seconds separation_seconds skipped_rows usable_rows",
    "lift|1,1|1|--seed|0": "coefficients facet maximal points rhs steps valid witness",
}


def public(names):
    return sorted({name for name in names if not name.startswith("_")})


def test_names():
    pinned = {name.partition(".")[0] for name in [*SIGNATURES, *MEMBERS]}
    expected = sorted({*pinned, "CutCheckError", "LimitError"})
    assert public(dir(exactlift)) == sorted(exactlift.__all__) == expected
    assert issubclass(exactlift.LimitError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    found = exactlift
    for part in name.split("."):
        found = getattr(found, part)
    parameters = inspect.signature(found).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == SIGNATURES[name]


@pytest.mark.parametrize("name", MEMBERS)
def test_members(name):
    kind = getattr(exactlift, name)
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    assert public([*dir(kind), *fields]) == MEMBERS[name].split()


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = [flag for parameter in parameters for flag in parameter.opts if flag.startswith("-")]
    assert sorted(flags) == FLAGS[command].split()


@pytest.mark.parametrize("command", KEYS, ids=["solve", "strengthen", "lift"])
def test_json_keys(command, tmp_path):
    arguments = [sys.executable, "-m", "exactlift", *command.split("|"), "--json"]
    printed = subprocess.check_output(arguments, cwd=tmp_path)
    assert sorted(json.loads(printed)) == KEYS[command].split()


def test_importing_loads_no_solver():
    heavy = {"highspy", "mip", "pyscipopt", "rich", "typer", "matplotlib", "scipy"}
    script = f"import sys, exactlift; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"

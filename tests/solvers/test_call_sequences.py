"""A slice of the random sequences in call_sequences.py."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from assignment_models import backend, each_solver

SEEDS = [*range(8), 139]
"""In the last, SCIP loses a nonlinear constraint if it has our cuts."""


@each_solver
@pytest.mark.skipif(not hasattr(os, "fork"), reason="each sequence runs in a forked process")
def test_an_attached_solver_agrees_with_the_plain_one(solver):
    backend(solver)
    code = f"""from call_sequences import run_sequences
totals = run_sequences({solver!r}, {SEEDS})
assert totals["failures"] == 0 < totals["solves with the search optimal"], totals"""
    folder = str(Path(__file__).parent)
    command = [sys.executable, "-c", f"import sys; sys.path.append({folder!r})\n{code}"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr

"""Output that cannot be written gives one line at most, in every command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

MODEL = Path(__file__).resolve().parents[2] / "examples" / "assignment.lp"
SOLVE = ["solve", MODEL, "--solver", "highs"]
COMMANDS = {
    "solve": SOLVE,
    "strengthen": ["strengthen", MODEL, "--rounds", "0", "--json"],
    "lift": ["lift", "1,1", "1", "--seed", "0"],
    "help": ["--help"],
}
pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's full device")


def run(arguments, stdout, buffered=True, **options):
    environment = {**os.environ, "PYTHONUNBUFFERED": "" if buffered else "1"}
    command = [sys.executable, "-m", "exactlift", *arguments]
    options = {"stderr": subprocess.PIPE, "text": True, "env": environment, **options}
    done = subprocess.run(command, stdout=stdout, check=False, **options)
    return done.returncode, done.stderr


@pytest.mark.parametrize(("command", "buffered"), [*((c, True) for c in COMMANDS), ("lift", False)])
def test_a_full_disk_is_named(command, buffered):
    with Path("/dev/full").open("w") as full:
        ending = run(COMMANDS[command], full, buffered)
    assert ending == (1, "error: the output cannot be written: No space left on device\n")


@pytest.mark.parametrize("buffered", [True, False])
def test_a_closed_pipe_ends_in_silence(buffered):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        assert run(COMMANDS["lift"], pipe, buffered) == (1, "")


def test_without_any_output_the_solution_is_still_written(tmp_path):
    arguments = [*SOLVE, "--solution", tmp_path / "best.sol"]
    assert run(arguments, None, preexec_fn=lambda: os.closerange(1, 3))[0] == 0
    assert (tmp_path / "best.sol").read_text().startswith("=obj= ")

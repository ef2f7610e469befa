"""Work that would take all memory or time is refused, or can be stopped."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")

PRELUDE = """
import math, resource, signal, sys
import numpy as np
import exactlift
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
random = np.random.default_rng(1)
# With values equal to weights, every subset is an undominated state.
huge = 2 * random.integers(2**49, 2**50, 80)
hard = huge, int(huge.sum()) // 4 * 2 + 1
seed = dict(enumerate(huge[:60].tolist()))
def ctrl_c_soon():
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
"""


def last_error(code):
    """Runs the code under caps of 1.5 GB and 30 s."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", PRELUDE + code]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 1, done
    return done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("exactlift.lift(*hard, seed)", "states"),
        ("exactlift.lift(*hard, seed, engine='table')", "entries"),
        ("exactlift.lift(*hard, [0], engine='array')", "cannot index"),
        ("exactlift.trace(*hard, seed)", "states"),
        ("exactlift.verify(*hard, huge, hard[1] - 1)", "states"),
        ("exactlift.lift([3, 5, 7], 10**12, [0, 1], upper=[math.inf] * 3)", "states"),
        ("exactlift.lift(np.broadcast_to(1, 2**26 + 1), 5, [0])", "entries"),
        ("exactlift.lift(np.broadcast_to(1, 2**31), 5, [0])", "entries"),
        ("exactlift.lift(range(2**31), 5, [0])", "entries"),
    ],
)
def test_past_a_limit_the_refusal_names_it(code, cause):
    error = last_error(code)
    assert error.startswith("exactlift.LimitError")
    assert cause in error


def test_a_separator_skips_a_row_that_passes_its_limit():
    code = """
x = np.full(600, 0.5)
weights = random.integers(10**9, 10**10, 600)
model = [weights], [-math.inf], [weights @ x], 0 * x, 2 * x, 2 * x
separator = exactlift.Separator(*model, method="exact")
separator.separate(x)
sys.exit(f"{separator.stats.limit_hits} hit")
"""
    assert last_error(code) == "1 hit"


@pytest.mark.parametrize(
    "code",
    [
        """
weights = random.integers(1, 300, 200_000)
ctrl_c_soon()
exactlift.lift(weights, 10**7, range(100_000), engine="list", reduce=False)
""",
        """
weights = random.integers(1, 1000, (4000, 150))
x = np.full(150, 0.5)
model = weights, np.full(4000, -math.inf), weights @ x, 0 * x, 2 * x, 2 * x
separator = exactlift.Separator(*model, method="exact", threads=2)
ctrl_c_soon()
separator.separate(x)
""",
    ],
    ids=["lift", "separate"],
)
def test_ctrl_c_stops_a_call_that_would_pass_the_time_cap(code):
    indented = code.replace("\n", "\n    ")
    assert (
        last_error(f"try:{indented}\nexcept KeyboardInterrupt:\n    sys.exit('stopped')")
        == "stopped"
    )

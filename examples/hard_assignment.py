"""An assignment problem that is hard for a solver, because the lighter a job, the more it costs.

Run this file with a path to write the model there in LP format.
"""

import sys
from pathlib import Path

import numpy as np

from assignment import Integers, as_lp


def generate(agents: int = 5, jobs: int = 100) -> tuple[Integers, Integers, Integers]:
    """The cost and the load of each agent and job, and each agent's capacity."""
    random = np.random.default_rng(1)
    loads = random.integers(1, 101, (agents, jobs))
    costs = 111 - loads + random.integers(-10, 11, (agents, jobs))
    return costs, loads, loads.sum(axis=1) * 8 // (10 * agents)


if __name__ == "__main__":
    Path(sys.argv[1] if len(sys.argv) > 1 else "hard_assignment.lp").write_text(as_lp(*generate()))

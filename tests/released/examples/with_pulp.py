"""Any tool that writes and reads MPS can use the cuts, through `exactlift strengthen`."""

import subprocess
import sys
import tempfile

import pulp

from assignment import generate

costs, loads, capacities = (part.tolist() for part in generate())
model = pulp.LpProblem("assignment")
x = [
    [model.add_variable(f"x_{agent}_{job}", cat="Binary") for job in range(len(costs[0]))]
    for agent in range(len(costs))
]
model += pulp.lpSum(map(pulp.lpDot, costs, x))
for job in zip(*x, strict=True):
    model += pulp.lpSum(job) == 1
for load, agent, capacity in zip(loads, x, capacities, strict=True):
    model += pulp.lpDot(load, agent) <= capacity

with tempfile.TemporaryDirectory() as folder:
    model.writeMPS(f"{folder}/plain.mps")
    command = [sys.executable, "-m", "exactlift", "strengthen", "plain.mps", "-o", "strong.mps"]
    subprocess.run(command, cwd=folder, check=True)
    _, strong = pulp.LpProblem.fromMPS(f"{folder}/strong.mps", sense=model.sense)

strong.solve(pulp.HiGHS(msg=False))
cuts = strong.numConstraints() - model.numConstraints()
print(f"optimum {strong.objective.value():g} with {cuts} cuts")

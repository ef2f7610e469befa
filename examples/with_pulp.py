import pulp

import exactlift
from hard_assignment import generate

costs, loads, capacities = (part.tolist() for part in generate())
problem = pulp.LpProblem("assignment")
x = [
    [problem.add_variable(f"x_{agent}_{job}", cat="Binary") for job in range(len(costs[0]))]
    for agent in range(len(costs))
]
problem += pulp.lpSum(map(pulp.lpDot, costs, x))
for job in zip(*x, strict=True):
    problem += pulp.lpSum(job) == 1
for load, agent, capacity in zip(loads, x, capacities, strict=True):
    problem += pulp.lpDot(load, agent) <= capacity

problem.solve(exactlift.adapters.pulp.Solver(msg=False, gapRel=0))

print(pulp.LpStatus[problem.status], round(problem.objective.value()))
print([[round(v.value()) for v in job].index(1) for job in zip(*x, strict=True)])

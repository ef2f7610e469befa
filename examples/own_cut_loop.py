"""A cut loop of your own: all that a solver needs is `Separator`."""

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import milp

import exactlift
from assignment import generate

costs, loads, capacities = generate()
agents, jobs = costs.shape
matrix = np.vstack([np.tile(np.eye(jobs), agents), block_diag(*loads)])
lower = np.append(np.ones(jobs), np.full(agents, -np.inf))
upper = np.append(np.ones(jobs), capacities)
ones = np.ones(costs.size)

separator = exactlift.Separator(matrix, lower, upper, 0 * ones, ones, integer=ones)
rows = [(matrix, lower, upper)]
while cuts := separator.separate(milp(costs.ravel(), bounds=(0, 1), constraints=rows).x):
    for cut in cuts:
        row = np.zeros((1, costs.size))
        row[0, cut.indices] = cut.values
        rows.append((row, np.array([-np.inf]), np.array([cut.rhs])))

result = milp(costs.ravel(), bounds=(0, 1), constraints=rows, integrality=ones)
print(f"optimum {result.fun:g} with {separator.stats.cuts} cuts")

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import LinearConstraint

import exactlift
from hard_assignment import generate

costs, loads, capacities = generate()
agents, jobs = costs.shape
rows = [
    LinearConstraint(np.tile(np.eye(jobs), agents), 1, 1),
    LinearConstraint(block_diag(*loads), ub=capacities),
]
c, options = costs.ravel(), {"mip_rel_gap": 0}

result = exactlift.milp(c, integrality=1, bounds=(0, 1), constraints=rows, options=options)

print("optimal" if result.success else result.message, round(result.fun))
print(result.x.reshape(agents, jobs).argmax(axis=0).tolist())

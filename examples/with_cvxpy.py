import cvxpy as cp

import exactlift
from hard_assignment import generate

costs, loads, capacities = generate()
x = cp.Variable(costs.shape, boolean=True)
problem = cp.Problem(
    cp.Minimize(cp.sum(cp.multiply(costs, x))),
    [cp.sum(x, axis=0) == 1, cp.sum(cp.multiply(loads, x), axis=1) <= capacities],
)

problem.solve(solver=exactlift.adapters.cvxpy.Solver(), mip_rel_gap=0)

print(problem.status, round(problem.value))
print(x.value.argmax(axis=0).tolist())

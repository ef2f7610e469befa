import pyomo.environ as pyo

import exactlift.adapters.pyomo  # noqa: F401 (the import registers the solver)
from hard_assignment import generate

costs, loads, capacities = generate()
agents, jobs = map(range, costs.shape)
model = pyo.ConcreteModel()
x = model.x = pyo.Var(agents, jobs, domain=pyo.Binary)
model.cost = pyo.Objective(expr=sum(costs[a, j] * x[a, j] for a in agents for j in jobs))
model.once = pyo.Constraint(jobs, rule=lambda _, j: sum(x[a, j] for a in agents) == 1)
model.room = pyo.Constraint(
    agents, rule=lambda _, a: sum(loads[a, j] * x[a, j] for j in jobs) <= capacities[a]
)

results = pyo.SolverFactory("exactlift").solve(model, options={"mip_rel_gap": 0})

print(results.solver.termination_condition, round(model.cost()))
print([[round(x[a, j].value) for a in agents].index(1) for j in jobs])

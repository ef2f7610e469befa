import mip

import exactlift
from assignment import generate

costs, loads, capacities = generate()
model = mip.Model(solver_name=mip.CBC)
model.verbose = 0
x = model.add_var_tensor(costs.shape, "x", var_type=mip.BINARY)
model.objective = mip.xsum((costs * x).flat)
for job in x.T:
    model += mip.xsum(job) == 1
for agent, capacity in zip(loads * x, capacities, strict=True):
    model += mip.xsum(agent) <= capacity

search_and_cuts = exactlift.attach(model)
model.optimize()
print(f"optimum {model.objective_value:g}")
if (outcome := search_and_cuts.outcome) is not None:
    print(f"search: {outcome.status}; {outcome.structure}")

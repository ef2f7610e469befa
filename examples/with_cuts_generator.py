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

model.cuts_generator = exactlift.adapters.mip.CutGenerator(model)
model.optimize()
print(f"optimum {model.objective_value:g} with {model.cuts_generator.stats.cuts} cuts")

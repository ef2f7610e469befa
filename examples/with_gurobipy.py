import gurobipy

import exactlift
from hard_assignment import generate

costs, loads, capacities = generate()
model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}))
x = model.addMVar(costs.shape, obj=costs, vtype=gurobipy.GRB.BINARY)
model.addConstr(x.sum(axis=0) == 1)
model.addConstr((loads * x).sum(axis=1) <= capacities)

result = exactlift.adapters.gurobi.optimize(model)

print(result.status, round(model.ObjVal))
print(x.X.argmax(axis=0).tolist())

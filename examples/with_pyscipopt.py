import pyscipopt

import exactlift
from assignment import generate

costs, loads, capacities = generate()
model = pyscipopt.Model()
model.hideOutput()
x = model.addMatrixVar(costs.shape, vtype="B", obj=costs)
model.addMatrixCons(x.sum(axis=0) == 1)
model.addMatrixCons((loads * x).sum(axis=1) <= capacities)

search_and_cuts = exactlift.attach(model)
model.optimize()
print(f"optimum {model.getObjVal():g}")
if (outcome := search_and_cuts.outcome) is not None:
    print(f"search: {outcome.status}; {outcome.structure}")

from typing import Any

import highspy

import exactlift
from assignment import generate

costs, loads, capacities = generate()
model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
model.silent()
x = model.addBinaries(*costs.shape)
model.addConstrs(x.sum(axis=0) == 1)
model.addConstrs((loads * x).sum(axis=1) <= capacities)

search_and_cuts = exactlift.attach(model)
model.minimize((costs * x).sum())
print(f"optimum {model.getObjectiveValue():g}")
if (outcome := search_and_cuts.outcome) is not None:
    print(f"search: {outcome.status}; {outcome.structure}")

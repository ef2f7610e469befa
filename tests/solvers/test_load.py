"""A model that is loaded from arrays is that model, to the last bit, in every solver."""

import numpy as np
import pytest
from scipy.optimize import milp

from assignment_models import dense, each_solver, load, run, values
from exactlift._advice.task import Task
from exactlift._model import Constraints, Objective, as_csr

INF = np.inf
COLUMNS = [
    *((0, 1, True), (0, INF, True), (-INF, 3, True), (-INF, INF, True), (-4, -2, True)),
    *((1, 1, True), (0, 0, True), (0, 1, False), (0, INF, False), (-INF, -0.1, False)),
    *((-INF, INF, False), (0.1 + 0.2, 0.1 + 0.2, False), (0, 1, True)),
]


def awkward(seed):
    """Every kind of bound and row. The last column is in no row, and the last row is empty."""
    random, size = np.random.default_rng(seed), len(COLUMNS)
    lower, upper, integer = (np.array(part) for part in zip(*COLUMNS, strict=True))
    mixed = random.normal(size=(5, size)) * (random.random((5, size)) < 0.7)
    matrix = np.vstack([np.eye(size)[:-1], mixed, np.zeros(size)])
    matrix[:, -1], matrix[size - 1, 10] = 0, 1
    at = mixed[:, :-1] @ np.clip(np.zeros(size), lower, upper)[:-1]
    row_lower = [*np.full(size - 1, -7.3), at[0], at[1] - 1 / 3, -INF, at[3] - 1, -INF, -1]
    row_upper = [*np.full(size - 1, 5.1), at[0], at[1] + 1 / 7, at[2] + 1, INF, INF, 1]
    sides = np.array(row_lower), np.array(row_upper), lower.astype(float), upper.astype(float)
    objective = Objective(random.normal(size=size), 1 / 3, maximise=seed % 2 == 1)
    return Task(Constraints(as_csr(matrix, *matrix.shape), *sides, integer), objective)


@each_solver
@pytest.mark.parametrize("seed", range(4))
def test_every_kind_of_bound_and_row(solver, seed):
    task = awkward(seed)
    constraints, objective = task.constraints, task.objective
    reference = milp(
        objective.sign * objective.costs,
        integrality=constraints.integer,
        bounds=(constraints.col_lower, constraints.col_upper),
        constraints=(dense(task), constraints.row_lower, constraints.row_upper),
        options={"mip_rel_gap": 0},
    )
    model = load(solver, task)
    expected = pytest.approx(objective.costs @ reference.x + 1 / 3, abs=1e-5)
    assert run(solver, model).objective == expected
    assert objective.costs @ values(solver, model) + 1 / 3 == expected


def test_scips_numbers_pass_through_its_file_unrounded():
    task = awkward(0)
    model = load("scip", task)
    variables = sorted(model.getVars(), key=lambda variable: variable.getIndex())
    assert [variable.getObj() for variable in variables] == task.objective.costs.tolist()
    assert model.getObjoffset() == 1 / 3
    loaded = {value for row in model.getConss() for value in model.getConsVals(row)}
    assert loaded <= set(task.constraints.matrix[2])
    assert [variable.getUbOriginal() for variable in variables] == [
        min(upper, 1e20) for _, upper, _ in COLUMNS
    ]

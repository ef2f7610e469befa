"""Generated models, for the kinds that the public data lacks."""

from typing import Any

import highspy
import numpy as np


def _new_model() -> Any:
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    return model


def multilevel_assignment(kind: str, agents: int, jobs: int, levels: int) -> highspy.Highs:
    """MGAP: each job goes to one agent at one level, in the style of GAP type "c" or "e".

    An agent's capacity is 80% of its share of the jobs at their mean load.
    """
    random = np.random.default_rng([ord(kind), agents, jobs, levels])
    shape = agents, jobs, levels
    if kind == "c":
        # A level with more load costs less.
        loads = np.sort(random.integers(5, 26, shape))
        costs = np.sort(random.integers(10, 51, shape))[..., ::-1]
    else:
        loads = (1 - 10 * np.log(1 - random.random(shape))).astype(int)
        costs = np.maximum(1, 1000 / loads - 10 * random.random(shape)).astype(int)
    model = _new_model()
    x = model.addBinaries(*shape, obj=costs.ravel().tolist())
    for job in range(jobs):
        model.addConstr(x[:, job].sum() == 1)
    for agent in range(agents):
        capacity = int(0.8 * loads[agent].sum() / (levels * agents))
        model.addConstr((loads[agent] * x[agent]).sum() <= capacity)
    return model  # type: ignore[no-any-return]


def cutting_stock(pieces: int, rolls: int, seed: int) -> highspy.Highs:
    """Cuts each piece as often as it is wanted, from rolls that differ in length and price."""
    random = np.random.default_rng([pieces, rolls, seed])
    sizes = random.integers(15, 60, pieces)
    lengths = random.integers(90, 160, rolls)
    demands = np.maximum(1, 0.65 * lengths.sum() / (pieces * sizes)).astype(int)
    model = _new_model()
    used = model.addBinaries(rolls, obj=(lengths + random.integers(0, 30, rolls)).tolist())
    x = model.addIntegrals(rolls, pieces, ub=np.tile(demands, rolls).tolist())
    model.addConstrs(x.sum(axis=0) >= demands)
    model.addConstrs((x * sizes).sum(axis=1) <= lengths * used)
    return model  # type: ignore[no-any-return]


def set_cover(rows: int, columns: int, per_row: int) -> highspy.Highs:
    random = np.random.default_rng([rows, columns, per_row])
    model = _new_model()
    x = model.addBinaries(columns, obj=random.integers(1, 101, columns).tolist())
    for _ in range(rows):
        model.addConstr(x[random.choice(columns, per_row, replace=False)].sum() >= 1)
    return model  # type: ignore[no-any-return]


def independent_set(nodes: int, edges: int) -> highspy.Highs:
    random = np.random.default_rng([nodes, edges])
    model = _new_model()
    x = model.addBinaries(nodes, obj=(-random.integers(1, 101, nodes)).tolist())
    for _ in range(edges):
        model.addConstr(x[random.choice(nodes, 2, replace=False)].sum() <= 1)
    return model  # type: ignore[no-any-return]

"""Large generated models, in files that HiGHS writes."""

from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

from exactlift._files import NamedModel, to_highs
from exactlift._model import Constraints, Objective, as_csr


def _binary_model(
    costs: object, matrix: sparse.sparray, lower: object, upper: object
) -> NamedModel:
    rows, columns = matrix.shape
    sides = (np.broadcast_to(np.asarray(side, float), rows).copy() for side in (lower, upper))
    row_lower, row_upper = sides
    constraints = Constraints(
        as_csr(matrix, rows, columns),
        row_lower,
        row_upper,
        np.zeros(columns),
        np.ones(columns),
        np.ones(columns, bool),
    )
    names = [f"x{j}" for j in range(columns)], [f"r{i}" for i in range(rows)]
    return NamedModel(constraints, Objective(np.asarray(costs, float)), *names)


def location(sites: int, customers: int) -> NamedModel:
    """Single-source location with the rows x <= y: four nonzeros for each site and customer."""
    random = np.random.default_rng([sites, customers])
    demands = random.integers(5, 36, customers)
    capacities = (random.uniform(2, 4, sites) * demands.sum() / sites).round()
    places, homes = random.random((sites, 1, 2)), random.random((customers, 2))
    costs = (100 * np.linalg.norm(places - homes, axis=2)).round().ravel()
    each = sparse.eye(sites)
    matrix = sparse.bmat(
        [
            [sparse.kron(np.ones((1, sites)), sparse.eye(customers), "csr"), None],
            [sparse.kron(each, demands[None], "csr"), -sparse.diags(capacities)],
            [sparse.eye(sites * customers), -sparse.kron(each, np.ones((customers, 1)), "csr")],
        ]
    )
    served = np.arange(matrix.shape[0]) < customers
    opening = (customers * random.uniform(0.5, 1, sites)).round()
    return _binary_model(np.r_[costs, opening], matrix, np.where(served, 1, -np.inf), served)


def knapsacks(count: int, length: int) -> NamedModel:
    """Separate knapsacks. Each nonzero has a column of its own, so names are most of the work."""
    weights = np.random.default_rng(1).integers(1, 1000, (count, length))
    size = weights.size
    matrix = sparse.csr_array((weights.ravel(), np.arange(size), np.arange(0, size + 1, length)))
    return _binary_model(-weights.ravel() - 100, matrix, -np.inf, weights.sum(axis=1) // 2)


def dense(rows: int, columns: int) -> NamedModel:
    """One full matrix of decimals, so numbers are most of the work."""
    weights = np.random.default_rng(1).uniform(1, 1000, (rows, columns))
    matrix = sparse.csr_array(weights)
    return _binary_model(-weights.mean(axis=0), matrix, -np.inf, weights.sum(axis=1) / 2)


def write(model: NamedModel, *paths: Path) -> None:
    highs = to_highs(model)
    for path in paths:
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write {path}")

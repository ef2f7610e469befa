"""The numbers of the two OR-Tools examples. Each model is hard for a solver alone."""

import numpy as np

import hard_assignment


def bin_packing(seed: int = 1) -> tuple[list[int], int]:
    """The weight of each item, and the capacity of a bin."""
    return np.random.default_rng(seed).integers(220, 560, 70).tolist(), 1000


def multiple_knapsack(seed: int = 1) -> tuple[list[int], list[int], list[int]]:
    """The weight and the value of each item, and the capacity of each knapsack."""
    random = np.random.default_rng(seed)
    weights = random.integers(100, 1000, 60)
    values = weights + random.integers(-90, 91, 60)
    capacities = (random.uniform(0.8, 1.2, 12) * weights.sum() / 24).astype(int)
    return weights.tolist(), values.tolist(), capacities.tolist()


def assignment() -> tuple[list[list[int]], list[list[int]], list[int]]:
    """The cost and the size of each task for each worker, and each worker's capacity."""
    costs, sizes, capacities = hard_assignment.generate()
    return costs.tolist(), sizes.tolist(), capacities.tolist()

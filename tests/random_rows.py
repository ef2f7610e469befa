"""Seeded rows and seeds for the property tests."""

import math

import oracles


def random_knapsack(random, kind="binary", size=None):
    """The keywords that `lift` and `verify` share."""
    size = size or random.randint(1, 7 if kind in ("binary", "groups") else 5)
    weights = [random.randint(0, random.choice([4, 12, 40])) for _ in range(size)]
    row = {"weights": weights, "capacity": random.randint(0, sum(weights) + 5)}
    if kind in ("integer", "both"):
        choices = [1, 1, 2, 3, math.inf]
        few = [5 * weight > row["capacity"] for weight in weights]
        row["upper"] = [random.choice(choices if short else choices[:-1]) for short in few]
    if kind in ("groups", "both"):
        binary = [item for item, bound in enumerate(row.get("upper", [1] * size)) if bound == 1]
        labels = {item: random.randint(0, 2) for item in binary}
        row["groups"] = [[item for item in binary if labels[item] == label] for label in (0, 1)]
    return row


def random_seed(random, row, largest):
    """The seed, the ones, the order, and each item's fixed value."""
    weights, capacity = row["weights"], row["capacity"]
    feasible = set(oracles.points(**row))
    items = random.sample(range(len(weights)), len(weights))
    split = random.randint(0, len(items))
    seed = {item: random.randint(1, largest) for item in items[:split]}
    fixed, ones = [0] * len(items), []
    for item in items[split:]:
        bound = row.get("upper", [1] * len(items))[item]
        trial = fixed.copy()
        trial[item] = capacity // weights[item] if bound == math.inf else bound
        if random.random() < 0.4 and trial[item] > 0 and tuple(trial) in feasible:
            fixed = trial
            ones.append(item)
    order = random.sample(items[split:], len(items) - split)
    return seed, ones, order, [None if item in seed else value for item, value in enumerate(fixed)]

import pytest


def needs_gurobi():
    """Returns gurobipy. The licence that comes with its wheel lapses, and then its tests skip."""
    gurobipy = pytest.importorskip("gurobipy")
    try:
        gurobipy.Env(params={"OutputFlag": 0}).close()
    except gurobipy.GurobiError as error:
        pytest.skip(f"Gurobi has no licence: {error}")
    return gurobipy

"""Gurobi, through gurobipy. Its `optimize` cannot be replaced, so there is no attachment."""

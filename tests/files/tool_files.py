"""Writes and reads model files with other people's programs.

OR-Tools cannot share a process with CBC, so this file imports no tool at its top,
and `in_own_process` runs one of its functions apart.
"""

import math
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

INF = math.inf


class Model(NamedTuple):
    columns: list  # (name, cost, lower, upper, integer)
    rows: list  # (name, lower, upper, {column: coefficient})
    maximise: bool
    constant: float


def finite(value):
    return None if math.isinf(value) else value


def kind(lower, upper, integer):
    return "C" if not integer else "B" if lower >= 0 and upper <= 1 else "I"


def one_sided(rows):
    for name, lower, upper, terms in rows:
        if lower == upper:
            yield name, terms, lambda side, value=upper: side == value
        if lower < upper < INF:
            yield name, terms, lambda side, value=upper: side <= value
        if upper > lower > -INF:
            yield f"{name}_" if upper < INF else name, terms, lambda side, v=lower: side >= v


def write_gurobipy(model, stem):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as m:
        x = [m.addVar(lo, up, c, kind(lo, up, i), name) for name, c, lo, up, i in model.columns]
        for name, terms, compare in one_sided(model.rows):
            m.addConstr(compare(gurobipy.quicksum(a * x[j] for j, a in terms.items())), name)
        m.ObjCon, m.ModelSense = model.constant, -1 if model.maximise else 1
        m.write(f"{stem}.lp")
        m.write(f"{stem}.mps")


def write_pulp(model, stem):
    import pulp

    m = pulp.LpProblem("m", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    x = [
        m.add_variable(name, finite(lo), finite(up), "Integer" if integer else "Continuous")
        for name, _, lo, up, integer in model.columns
    ]
    m += pulp.lpSum(column[1] * v for column, v in zip(model.columns, x, strict=True))
    for name, terms, compare in one_sided(model.rows):
        m += compare(pulp.lpSum(a * x[j] for j, a in terms.items())), name
    m.writeLP(f"{stem}.lp")
    m.writeMPS(f"{stem}.mps")


def write_pyomo(model, stem):
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    domains = {"B": pyo.Binary, "I": pyo.Integers, "C": pyo.Reals}
    x = [pyo.Var(bounds=c[2:4], domain=domains[kind(*c[2:])]) for c in model.columns]
    for column, v in zip(model.columns, x, strict=True):
        m.add_component(column[0], v)
    costs = sum(column[1] * v for column, v in zip(model.columns, x, strict=True))
    m.goal = pyo.Objective(expr=costs + model.constant, sense=-1 if model.maximise else 1)
    for name, lower, upper, terms in model.rows:
        body = sum(a * x[j] for j, a in terms.items())
        m.add_component(name, pyo.Constraint(expr=(lower, body, upper)))
    for extension in ("lp", "mps"):
        m.write(f"{stem}.{extension}", io_options={"symbolic_solver_labels": True})


def write_mip(model, stem):
    import mip

    m = mip.Model(solver_name="cbc")
    m.verbose = 0
    x = [m.add_var(n, lo, up, var_type="I" if i else "C") for n, _, lo, up, i in model.columns]
    for name, terms, compare in one_sided(model.rows):
        m.add_constr(compare(mip.xsum(a * x[j] for j, a in terms.items())), name)
    m.objective = mip.xsum(column[1] * v for column, v in zip(model.columns, x, strict=True))
    m.write(f"{stem}.lp")
    m.write(f"{stem}.mps")
    # CBC adds to the name that it is given.
    next(Path(stem).parent.glob(f"{Path(stem).name}.mps*")).rename(f"{stem}.mps")


def write_pyscipopt(model, stem):
    import pyscipopt

    m = pyscipopt.Model()
    m.hideOutput()
    x = [
        m.addVar(n, kind(lo, up, i), finite(lo), finite(up), c) for n, c, lo, up, i in model.columns
    ]
    if model.maximise:
        m.setMaximize()
    m.addObjoffset(model.constant)
    for name, lower, upper, terms in model.rows:
        body = pyscipopt.quicksum(a * x[j] for j, a in terms.items())
        m.addCons(pyscipopt.ExprCons(body, finite(lower), finite(upper)), name)
    m.writeProblem(f"{stem}.lp", verbose=False)
    m.writeProblem(f"{stem}.mps", verbose=False)


def as_highs(model):
    import highspy

    m = highspy.Highs()
    m.silent()
    for j, (name, cost, lower, upper, integer) in enumerate(model.columns):
        m.addCol(cost, lower, upper, 0, [], [])
        m.passColName(j, name)
        m.changeColIntegrality(j, highspy.HighsVarType(int(integer)))
    for i, (name, lower, upper, terms) in enumerate(model.rows):
        m.addRow(lower, upper, len(terms), list(terms), list(terms.values()))
        m.passRowName(i, name)
    m.changeObjectiveOffset(model.constant)
    m.changeObjectiveSense(highspy.ObjSense(-1 if model.maximise else 1))
    return m


def write_highspy(model, stem):
    as_highs(model).writeModel(f"{stem}.lp")
    as_highs(model).writeModel(f"{stem}.mps")


def write_ortools(model, stem):
    from ortools.linear_solver import pywraplp

    m = pywraplp.Solver.CreateSolver("SCIP")
    x = [m.Var(lo, up, integer, name) for name, _, lo, up, integer in model.columns]
    costs = sum(column[1] * v for column, v in zip(model.columns, x, strict=True))
    (m.Maximize if model.maximise else m.Minimize)(costs + model.constant)
    for name, lower, upper, terms in model.rows:
        row = m.Constraint(lower, upper, name)
        for j, a in terms.items():
            row.SetCoefficient(x[j], a)
    Path(f"{stem}.lp").write_text(m.ExportModelAsLpFormat(False), "utf-8")
    Path(f"{stem}.mps").write_text(m.ExportModelAsMpsFormat(False, False), "utf-8")


def solve_gurobipy(path):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(path, env) as m:
        m.optimize()
        return m.ObjVal


def solve_highspy(path):
    import highspy

    m = highspy.Highs()
    m.silent()
    m.readModel(path)
    m.run()
    return m.getObjectiveValue()


def solve_pyscipopt(path):
    import pyscipopt

    m = pyscipopt.Model()
    m.hideOutput()
    m.readProblem(path)
    m.optimize()
    return m.getObjVal()


def solve_mip(path):
    import mip

    m = mip.Model(solver_name="cbc")
    m.verbose = 0
    m.read(path)
    m.optimize()
    return m.objective_value


def solve_pulp(path):
    import pulp

    _, m = pulp.LpProblem.fromMPS(path)
    m.solve(pulp.HiGHS(msg=False))
    return m.objective.value()


def printed(pattern, *command):
    return float(re.findall(pattern, subprocess.check_output(command).decode("latin-1"))[-1])


def solve_cbc(path, *options):
    """With the CBC that PuLP ships."""
    import pulp

    pattern = r"(?:Objective value:|Optimal - objective value) +(\S+)"
    return printed(pattern, pulp.PULP_CBC_CMD.pulp_cbc_path, path, *options, "solve")


def solve_glpk(path):
    flag = "--lp" if path.endswith(".lp") else "--freemps"
    return printed(r"Objective: .* = (\S+)", "glpsol", flag, path, "-o", "/dev/stdout")


def solve_ortools(path):
    from ortools.linear_solver.python import model_builder

    m, solver = model_builder.Model(), model_builder.Solver("scip")
    assert m.import_from_mps_file(path)
    solver.solve(m)
    return solver.objective_value


def in_own_process(function, calls):
    """The result of `function(*arguments)` for each of the calls."""
    program = (
        "import pickle, sys; function, calls = pickle.load(sys.stdin.buffer); "
        "sys.stdout.buffer.write(pickle.dumps([function(*call) for call in calls]))"
    )
    request = pickle.dumps((function, calls))
    command = [sys.executable, "-c", program]
    return pickle.loads(subprocess.check_output(command, input=request, cwd=Path(__file__).parent))

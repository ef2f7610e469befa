"""Small seeded models, and one way to drive each real solver."""

import inspect
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import highspy
import numpy as np
import pytest

import exactlift


@dataclass(frozen=True)
class Problem:
    """Maximise `profits . x` subject to `matrix @ x <= capacities` and `0 <= x <= upper`."""

    profits: np.ndarray
    matrix: np.ndarray
    capacities: np.ndarray
    upper: np.ndarray
    continuous: tuple = ()

    def columns(self):
        for at, upper in enumerate(self.upper.tolist()):
            yield at, upper, at not in self.continuous

    def rows(self, variables):
        for row, capacity in zip(self.matrix.tolist(), self.capacities.tolist(), strict=True):
            yield [a * x for a, x in zip(row, variables, strict=True) if a], capacity

    def terms(self, variables):
        return [c * x for c, x in zip(self.profits.tolist(), variables, strict=True)]

    def with_row(self, terms, capacity):
        row = np.zeros(len(self.upper))
        row[list(terms)] = list(terms.values())
        matrix, capacities = np.vstack([self.matrix, row]), np.append(self.capacities, capacity)
        return replace(self, matrix=matrix, capacities=capacities)

    def beside(self, other):
        """Both problems as one, with this one's columns and rows first."""
        rows, columns = self.matrix.shape
        matrix = np.zeros(np.add(self.matrix.shape, other.matrix.shape))
        matrix[:rows, :columns], matrix[rows:, columns:] = self.matrix, other.matrix
        return Problem(
            np.append(self.profits, other.profits),
            matrix,
            np.append(self.capacities, other.capacities),
            np.append(self.upper, other.upper),
            (*self.continuous, *(columns + at for at in other.continuous)),
        )

    def points(self):
        """Every feasible point of a pure integer problem."""
        box = np.indices(self.upper.astype(int) + 1, dtype=np.int8).reshape(len(self.upper), -1).T
        return box[(box @ self.matrix.T <= self.capacities).all(axis=1)]

    def optimum(self):
        return (self.points() @ self.profits).max()


def problem(profits, matrix, capacities, upper=None, continuous=()):
    parts = profits, matrix, capacities, np.ones(len(profits)) if upper is None else upper
    return Problem(*(np.array(part, dtype=float) for part in parts), continuous)


def model_b(capacity=12):
    return problem([10, 9, 8, 7], [[5, 5, 5, 5]], [capacity])


def knapsacks(seed=0, items=14, rows=3):
    """A relative of model B that presolve does not finish, and that can still be enumerated."""
    random = np.random.default_rng(seed)
    matrix = random.integers(10, 60, (rows, items))
    profits = matrix.sum(axis=0) // rows + random.integers(0, 15, items)
    return problem(profits, matrix, matrix.sum(axis=1) * 2 // 5)


def location(seed=0, sites=4, customers=3):
    """The first columns open the sites. Small enough to enumerate."""
    random = np.random.default_rng(seed)
    loads, capacities = random.integers(4, 8, customers), random.integers(11, 15, sites)
    capacity_rows = np.hstack([-np.diag(capacities), np.kron(np.eye(sites), loads)])
    demand_rows = np.hstack([np.zeros((customers, sites)), -np.tile(np.eye(customers), sites)])
    costs = np.append(random.integers(80, 100, sites), random.integers(1, 9, sites * customers))
    return problem(-costs, np.vstack([capacity_rows, demand_rows]), [0] * sites + [-1] * customers)


class Cbc:
    def __init__(self, problem, names=None):
        self.mip = mip = pytest.importorskip("mip")
        self.model = model = mip.Model(sense=mip.MAXIMIZE, solver_name=mip.CBC)
        model.verbose, model.max_mip_gap = 0, 0
        self.x = [
            model.add_var(names[at] if names else f"x{at}", ub=upper, var_type="CI"[whole])
            for at, upper, whole in problem.columns()
        ]
        self.rows = [
            model.add_constr(mip.xsum(terms) <= capacity, f"limit{at}")
            for at, (terms, capacity) in enumerate(problem.rows(self.x))
        ]
        model.objective = mip.maximize(mip.xsum(problem.terms(self.x)))

    def attach(self, **keywords):
        """The cuts alone, unless the search is asked for: it would leave nothing to cut."""
        return exactlift.attach(self.model, **{"search": False, **keywords})

    def solve(self):
        """The optimum, or else the status in lower case."""
        status = self.model.optimize().name.lower()
        return round(self.model.objective_value, 5) if status == "optimal" else status

    def values(self):
        return np.array([x.x for x in self.x])

    def set_capacity(self, row, capacity):
        self.rows[row].rhs = capacity

    def use_two_threads(self):
        self.model.threads = 2

    def state(self):
        model = self.model
        return (
            [(x.name, x.lb, x.ub, x.obj, x.var_type) for x in model.vars],
            [(row.name, str(row.expr)) for row in model.constrs],
            (model.num_rows, model.sense, model.max_seconds, model.cuts_generator),
        )


class CbcGenerator(Cbc):
    def attach(self, **keywords):
        self.model.cuts_generator = exactlift.adapters.mip.CutGenerator(self.model, **keywords)
        return self.model.cuts_generator


class Scip:
    def __init__(self, problem, names=None):
        self.scip = scip = pytest.importorskip("pyscipopt")
        self.model = model = scip.Model()
        model.hideOutput()
        self.x = [
            model.addVar(names[at] if names else f"x{at}", ub=upper, vtype="CI"[whole])
            for at, upper, whole in problem.columns()
        ]
        self.rows = [
            model.addCons(scip.quicksum(terms) <= capacity, f"limit{at}")
            for at, (terms, capacity) in enumerate(problem.rows(self.x))
        ]
        model.setObjective(scip.quicksum(problem.terms(self.x)), "maximize")
        model.setParam("separating/aggregation/freq", -1)  # most of SCIP's time on these models

    def attach(self, **keywords):
        """The cuts alone, unless the search is asked for: it would leave nothing to cut."""
        return exactlift.attach(self.model, **{"search": False, **keywords})

    def solve(self):
        self.model.freeTransform()
        self.model.optimize()
        status = self.model.getStatus()
        return round(self.model.getObjVal(), 5) if status == "optimal" else status

    def values(self):
        return np.array([self.model.getVal(x) for x in self.x])

    def set_capacity(self, row, capacity):
        self.model.freeTransform()
        self.model.chgRhs(self.rows[row], capacity)

    def state(self):
        model = self.model
        model.freeTransform()
        return (
            [(x.name, x.getLbOriginal(), x.getUbOriginal(), x.getObj(), x.vtype()) for x in self.x],
            [(row.name, model.getValsLinear(row), model.getRhs(row)) for row in model.getConss()],
            model.getParams(),
        )


class Highs:
    def __init__(self, problem, names=None):
        self.model = model = highspy.Highs()
        model.silent()
        model.setOptionValue("mip_rel_gap", 0)
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):  # for speed
            model.setOptionValue(f"mip_heuristic_run_{name}", False)
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        self.x = [
            model.addVariable(
                ub=upper, type=kinds[whole], name=(names[at] or None) if names else None
            )
            for at, upper, whole in problem.columns()
        ]
        self.rows = [
            model.addConstr(model.qsum(terms) <= capacity, f"limit{at}")
            for at, (terms, capacity) in enumerate(problem.rows(self.x))
        ]
        model.setObjective(model.qsum(problem.terms(self.x)), highspy.ObjSense.kMaximize)

    def attach(self, **keywords):
        """The cuts alone, unless the search is asked for: it would leave nothing to cut."""
        return exactlift.attach(self.model, **{"search": False, **keywords})

    def solve(self):
        self.model.run()
        status = self.model.getModelStatus().name[1:].lower()
        return round(self.model.getObjectiveValue(), 5) if status == "optimal" else status

    def values(self):
        return self.model.vals(self.x)

    def set_capacity(self, row, capacity):
        self.model.changeRowBounds(row, -np.inf, capacity)

    def use_two_threads(self):
        self.model.setOptionValue("threads", 2)
        self.model.setOptionValue("parallel", "on")

    def state(self):
        lp, options = self.model.getLp(), self.model.getOptions()
        columns = lp.col_lower_, lp.col_upper_, lp.col_cost_, lp.integrality_, lp.col_names_
        return (
            [list(part) for part in (*columns, lp.row_lower_, lp.row_upper_, lp.row_names_)],
            (self.model.getNumNz(), lp.sense_),
            {name: getattr(options, name) for name in dir(options) if not name.startswith("_")},
        )


def each(*solvers):
    return pytest.mark.parametrize("solver", solvers, ids=lambda solver: solver.__name__)


every_route = each(Cbc, CbcGenerator, Scip, Highs)
every_solver = each(Cbc, Scip, Highs)


def holds_at(cut, points):
    return (np.atleast_2d(points)[:, cut.indices] @ cut.values <= cut.rhs).all()


def fail_on_second_call(monkeypatch, error):
    """Returns a list that grows with each call of `Separator.separate`."""
    separate, calls = exactlift.Separator.separate, []

    def failing(self, *arguments, **keywords):
        calls.append(None)
        if len(calls) == 2:
            raise error
        return separate(self, *arguments, **keywords)

    monkeypatch.setattr(exactlift.Separator, "separate", failing)
    return calls


def in_subprocess(function, *solvers):
    """Runs a test module's function in a new interpreter, where a crash fails one test alone."""
    module, arguments = function.__module__, ", ".join(f"models.{s.__name__}" for s in solvers)
    folders = [str(Path(path).parent) for path in (__file__, inspect.getfile(function))]
    code = f"import sys; sys.path += {folders}; "
    code += f"import solver_models as models, {module}; {module}.{function.__name__}({arguments})"
    command = [sys.executable, "-B", "-X", "faulthandler", "-c", code]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, f"exit code {result.returncode}\n{result.stderr[:2000]}"

"""Each real solver behind one set of calls, so that a test can drive a plain and an attached twin.

`state` returns what must be equal in the two after any call. `report` returns the last result.
"""

import math
from dataclasses import dataclass

import highspy
import numpy as np

import exactlift


@dataclass
class Report:
    status: str
    """One of "none", "optimal", "infeasible" and "stopped"."""
    objective: float | None = None
    bound: float | None = None
    x: np.ndarray | None = None


def terms(row, variables):
    return [float(row[at]) * variables[at] for at in np.flatnonzero(row)]


class CbcTwin:
    HIDDEN = "lazy", "sos", "cut", "generator"
    LIMITS = "seconds", "nodes", "solutions", "gap", "cutoff"
    SOLVES = "optimize", "optimize", "optimize", "relax"
    OTHERS = "pool", "no preprocessing"

    def __init__(self, size, named):
        import mip

        self.mip, self.model = mip, mip.Model(solver_name=mip.CBC)
        self.model.verbose, self.model.max_mip_gap = 0, 0
        names = [f"x{at}" if named else "same" for at in range(size)]
        self.x = [self.model.add_var(name, var_type="B") for name in names]
        self.rows, self.named, self.has_cut = [], named, False
        self.is_relaxed = False

    def set_objective(self, costs, offset, maximise):
        total = self.mip.xsum(terms(costs, self.x)) + offset
        self.model.objective = self.mip.maximize(total) if maximise else self.mip.minimize(total)

    def add_row(self, row, is_equation, rhs):
        total = self.mip.xsum(terms(row, self.x))
        self.rows.append(self.model.add_constr(total == rhs if is_equation else total <= rhs))

    def can_edit_rows(self):
        """After `add_cut`, python-mip numbers its constraints wrongly."""
        return not self.has_cut

    def set_rhs(self, at, rhs):
        self.rows[at].rhs = rhs

    def remove_last_row(self):
        self.model.remove(self.rows.pop())

    def set_bounds(self, column, lower, upper):
        self.x[column].lb, self.x[column].ub = lower, upper

    def hide_conflict(self, kind, columns):
        """At most one of the columns may be 1. Returns whether that was added."""
        mip, model, chosen = self.mip, self.model, [self.x[at] for at in columns]
        if kind == "lazy":
            model.add_lazy_constr(mip.xsum(chosen) <= 1)
        elif kind == "sos":
            model.add_sos([(x, at + 1) for at, x in enumerate(chosen)], 1)
        elif kind == "cut":
            model.add_cut(mip.xsum(chosen) <= 1)
            self.has_cut = True
        elif self.named and model.lazy_constrs_generator is None:

            class Conflict(mip.ConstrsGenerator):
                def generate_constrs(self, node, depth=0, npass=0):
                    node += mip.xsum(node.translate(chosen)) <= 1

            model.lazy_constrs_generator = Conflict()
        else:
            return False
        return True

    def set_start(self, x):
        self.model.start = list(zip(self.x, x.tolist(), strict=True))

    def set_limits(self, limits, offset):
        model, most = self.model, self.mip.INT_MAX
        model.max_seconds = limits.get("seconds", 1e8)
        model.max_nodes, model.max_solutions = (limits.get(k, most) for k in ("nodes", "solutions"))
        model.max_mip_gap = limits.get("gap", 0)
        model.cutoff = limits["cutoff"] - offset if "cutoff" in limits else np.finfo(float).max

    def other(self, kind):
        if kind == "pool":
            self.model.sol_pool_size = 30 - self.model.sol_pool_size
        else:
            self.model.preprocess = 0

    def solve(self, kind):
        self.is_relaxed = kind == "relax"
        assert self.model.optimize(relax=self.is_relaxed) == self.model.status

    def state(self):
        model = self.model
        return (
            [(x.name, x.lb, x.ub, x.obj, x.var_type) for x in model.vars],
            [(row.name, str(row.expr), model.constr_by_name(row.name).idx) for row in self.rows],
            (model.num_rows, model.solver.num_rows(), model.num_nz, model.sense, model.verbose),
            (model.max_seconds, model.max_nodes, model.max_solutions, model.cutoff),
            model.preprocess,
            (model.cuts_generator, [value for _, value in model.start or []]),
            model.var_by_name(self.x[0].name).idx,
            round(model.objective_value or 0, 5) if self.is_relaxed else None,
        )

    def report(self, folder):
        model = self.model
        names = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible"}
        status = names.get(model.status.name, "stopped")
        if model.num_solutions == 0:
            return Report(status, bound=model.objective_bound)
        model.check_optimization_results()
        x, value = np.array([x.x for x in self.x]), model.objective_value
        assert np.allclose([variable.xi(0) for variable in self.x], x, atol=1e-5)
        assert len(model.objective_values) == model.num_solutions
        assert model.gap == math.inf or math.isclose(
            model.gap, abs(value - model.objective_bound) / abs(value)
        )
        for row in self.rows:
            slack = -row.expr.const - sum(a * v.x for v, a in row.expr.expr.items())
            assert math.isclose(abs(row.slack), abs(slack), abs_tol=1e-5)
        if not model.start and self.named:
            model.write(str(path := folder / "cbc.sol"))
            written = {line.split()[1] for line in path.read_text().splitlines()[1:]}
            assert written == {variable.name for variable in self.x if abs(variable.x) >= 1e-8}
        return Report(status, value, model.objective_bound, x)


class HighsTwin:
    HIDDEN = ("semi",)
    LIMITS = "seconds", "nodes", "solutions", "gap", "target"
    SOLVES = "run", "solve", "optimize", "background", "relax"
    OTHERS = "clearSolver", "offset", "same sense", "ctrl-c mode", "presolve", "observer"

    def __init__(self, size, named):
        self.model = model = highspy.Highs()
        model.silent()
        model.setOptionValue("mip_rel_gap", 0)
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):  # for speed
            model.setOptionValue(f"mip_heuristic_run_{name}", False)
        self.size = size
        model.addBinaries(size, name_prefix="x" if named else None)

    def set_objective(self, costs, offset, maximise):
        self.model.changeColsCost(self.size, np.arange(self.size, dtype=np.int32), costs)
        self.model.changeObjectiveOffset(offset)
        self.model.setMaximize() if maximise else self.model.setMinimize()

    def add_row(self, row, is_equation, rhs):
        columns = np.flatnonzero(row).astype(np.int32)
        self.model.addRow(rhs if is_equation else -np.inf, rhs, len(columns), columns, row[columns])

    def can_edit_rows(self):
        return True

    def set_rhs(self, at, rhs):
        self.model.changeRowBounds(at, -np.inf, rhs)

    def remove_last_row(self):
        self.model.deleteRows(1, np.array([self.model.getNumRow() - 1], dtype=np.int32))

    def set_bounds(self, column, lower, upper):
        self.model.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        self.model.changeColBounds(column, lower, upper)

    def hide_conflict(self, kind, columns):
        """A semi-integer variable that is 0 or 1 hides nothing, but takes the same path."""
        if self.model.getCol(columns[0])[2:4] == (0, 1):
            self.model.changeColBounds(columns[0], 1, 1)
            self.model.changeColIntegrality(columns[0], highspy.HighsVarType.kSemiInteger)
        return False

    def set_start(self, x):
        self.model.setSolution(self.size, np.arange(self.size, dtype=np.int32), x)

    def set_limits(self, limits, offset):
        names = {
            "seconds": ("time_limit", math.inf),
            "nodes": ("mip_max_nodes", 2**31 - 1),
            "solutions": ("mip_max_improving_sols", 2**31 - 1),
            "gap": ("mip_rel_gap", 0.0),
            "target": ("objective_target", -math.inf),
        }
        for kind, (name, default) in names.items():
            self.model.setOptionValue(name, limits.get(kind, default))

    def other(self, kind):
        model = self.model
        if kind == "clearSolver":
            model.clearSolver()
        elif kind == "offset":
            offset, before = model.getObjectiveOffset()[1], model.getObjectiveValue()
            model.changeObjectiveOffset(offset + 100)
            assert math.isclose(model.getObjectiveValue(), before + 100)
            model.changeObjectiveOffset(offset)
        elif kind == "same sense":
            model.changeObjectiveSense(model.getObjectiveSense()[1])
        elif kind == "ctrl-c mode":
            model.HandleKeyboardInterrupt = not model.HandleKeyboardInterrupt
        elif kind == "presolve":
            is_off = model.getOptionValue("presolve")[1] == "off"
            model.setOptionValue("presolve", "choose" if is_off else "off")
        else:
            model.cbMipImprovingSolution.subscribe(lambda event: None)

    def solve(self, kind):
        model = self.model
        if kind == "background":
            model.joinSolve(model.startSolve())
        elif kind == "relax":
            model.setOptionValue("solve_relaxation", True)
            model.run()
            model.setOptionValue("solve_relaxation", False)
        else:
            is_ok = getattr(model, kind)() == highspy.HighsStatus.kOk
            clean = "kOptimal", "kInfeasible", "kObjectiveTarget"
            assert is_ok == (model.getModelStatus().name in clean)

    def state(self):
        model = self.model
        lp, options = model.getLp(), model.getOptions()
        columns = lp.col_lower_, lp.col_upper_, lp.col_cost_, lp.integrality_
        return (
            [list(part) for part in (*columns, lp.row_lower_, lp.row_upper_)],
            (model.getNumNz(), lp.sense_, lp.offset_),
            {name: getattr(options, name) for name in dir(options) if not name.startswith("_")},
            [len(callback.callbacks) for callback in model.callbacks],
            model.getModelStatus() == highspy.HighsModelStatus.kNotset,
        )

    def report(self, folder):
        model = self.model
        info, names = model.getInfo(), {"kOptimal": "optimal", "kInfeasible": "infeasible"}
        status = names.get(model.getModelStatus().name, "stopped")
        assert info.valid
        assert model.getInfoValue("mip_dual_bound")[1] == info.mip_dual_bound
        model.writeSolution(str(path := folder / "highs.sol"), 0)
        lines = path.read_text().splitlines()
        assert lines[1] == model.modelStatusToString(model.getModelStatus())
        if info.primal_solution_status != 2:
            return Report(status, bound=info.mip_dual_bound)
        value, x = model.getObjectiveValue(), np.array(model.allVariableValues())
        assert len(model.allConstrValues()) == model.getNumRow()
        assert math.isclose(float(lines[5].split()[1]), value, abs_tol=1e-5)
        assert f"# Rows {model.getNumRow()}" in lines
        if abs(value) > 1e-6 and math.isfinite(info.mip_dual_bound):
            gap = abs(value - info.mip_dual_bound) / abs(value)
            assert math.isclose(info.mip_gap, gap, abs_tol=1e-6)
        return Report(status, value, info.mip_dual_bound, x)


class ScipTwin:
    HIDDEN = "sos", "indicator", "nonlinear", "handler", "lazy"
    LIMITS = "seconds", "nodes", "solutions", "gap", "cutoff"
    SOLVES = "optimize", "optimize", "nogil", "resume", "presolve first"
    OTHERS = "no presolve", "restarts", "keep optima", "free"

    def __init__(self, size, named):
        import pyscipopt

        self.scip, self.model = pyscipopt, pyscipopt.Model()
        self.model.hideOutput()
        self.model.setParam("separating/aggregation/freq", -1)  # for speed
        self.x = [self.model.addVar(f"x{at}" if named else "same", "B") for at in range(size)]
        self.rows, self.handlers = [], 0

    def editable(self):
        self.model.freeTransform()
        return self.model

    def set_objective(self, costs, offset, maximise):
        total = self.scip.quicksum(terms(costs, self.x)) + offset
        self.editable().setObjective(total, "maximize" if maximise else "minimize")

    def add_row(self, row, is_equation, rhs):
        total = self.scip.quicksum(terms(row, self.x))
        self.rows.append(self.editable().addCons(total == rhs if is_equation else total <= rhs))

    def can_edit_rows(self):
        return True

    def set_rhs(self, at, rhs):
        self.editable().chgRhs(self.rows[at], rhs)

    def remove_last_row(self):
        self.editable().delCons(self.rows.pop())

    def set_bounds(self, column, lower, upper):
        model, x = self.editable(), self.x[column]
        model.chgVarLb(x, 0)
        model.chgVarUb(x, upper)
        model.chgVarLb(x, lower)

    def hide_conflict(self, kind, columns):
        model, chosen = self.editable(), [self.x[at] for at in columns]
        first, second = chosen
        if kind == "sos":
            model.addConsSOS1(chosen)
        elif kind == "indicator":
            model.addConsIndicator(second <= 0, first)
        elif kind == "nonlinear":
            model.addCons(first * second <= 0)
        elif kind == "lazy":
            model.addCons(first + second <= 1, initial=False, separate=False)
        else:
            self.handlers += 1
            include_conflict_handler(model, f"conflict{self.handlers}", first, second)
        return True

    def set_start(self, x):
        start = self.editable().createSol()
        for variable, value in zip(self.x, x.tolist(), strict=True):
            self.model.setSolVal(start, variable, value)
        self.model.addSol(start)

    def set_limits(self, limits, offset):
        model = self.editable()
        names = {"seconds": "time", "nodes": "nodes", "solutions": "bestsol", "gap": "gap"}
        for kind, name in names.items():
            model.resetParam(f"limits/{name}")
            if kind in limits:
                model.setParam(f"limits/{name}", limits[kind])
        sign = -1 if model.getObjectiveSense() == "maximize" else 1
        model.setObjlimit(limits.get("cutoff", sign * model.infinity()))

    def other(self, kind):
        model = self.editable()
        if kind == "no presolve":
            model.setParam("presolving/maxrounds", -1 - model.getParam("presolving/maxrounds"))
        elif kind == "restarts":
            model.setParam("limits/autorestartnodes", 2)
        elif kind == "keep optima":
            name = "misc/allowstrongdualreds"
            model.setParam(name, not model.getParam(name))

    def solve(self, kind):
        model = self.editable()
        if kind == "resume":
            nodes = model.getParam("limits/nodes")
            model.setParam("limits/nodes", 1)
            model.optimize()
            model.setParam("limits/nodes", nodes)
        elif kind == "presolve first":
            model.presolve()
        model.optimizeNogil() if kind == "nogil" else model.optimize()

    def state(self):
        model, parameters = self.model, self.model.getParams()
        return (
            [(x.name, x.getLbOriginal(), x.getUbOriginal(), x.getObj(), x.vtype()) for x in self.x],
            [(row.name, model.getConsVals(row), model.getRhs(row)) for row in self.rows],
            (model.getNConss(transformed=False), model.getObjoffset(), model.getObjlimit()),
            {name: value for name, value in parameters.items() if "exactlift" not in name},
        )

    def report(self, folder):
        model = self.model
        names = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible"}
        status = names.get(model.getStatus(), "stopped")
        if status == "infeasible" or model.getNSols() == 0:
            return Report(status, bound=model.getDualbound())
        best = model.getBestSol()
        value, x = model.getSolObjVal(best), np.array([model.getVal(x) for x in self.x])
        assert model.checkSol(best, original=True)
        assert model.getStatus() != "optimal" or model.getGap() == 0
        model.writeBestSol(str(path := folder / "scip.sol"))
        assert math.isclose(float(path.read_text().split()[2]), value, abs_tol=1e-5)
        return Report(status, value, model.getDualbound(), x)


def include_conflict_handler(model, name, first, second):
    """A handler without constraints, which keeps two binaries from both being 1."""
    import pyscipopt

    result = pyscipopt.SCIP_RESULT

    class Conflict(pyscipopt.Conshdlr):
        def holds(self, solution):
            return self.model.getSolVal(solution, first + second) < 1 + 1e-6

        def conscheck(self, constraints, solution, *flags):
            return {"result": result.FEASIBLE if self.holds(solution) else result.INFEASIBLE}

        def consenfolp(self, *arguments):
            if self.holds(None):
                return {"result": result.FEASIBLE}
            self.model.addCons(first + second <= 1)
            return {"result": result.CONSADDED}

        consenfops = consenfolp

        def conslock(self, constraint, kind, up, down):
            for variable in (first, second):
                self.model.addVarLocksType(variable, kind, down, up)

    model.includeConshdlr(Conflict(), name, "", enfopriority=-1, chckpriority=-1, needscons=False)
    # SCIP would otherwise reason as if its constraints were all that there is.
    model.setParam("misc/usesymmetry", 0)
    model.setParam("constraints/components/maxprerounds", 0)


TWINS = {"cbc": CbcTwin, "highs": HighsTwin, "scip": ScipTwin}


def attach_to(twin, **keywords):
    if isinstance(twin, ScipTwin):
        twin.editable()
    return exactlift.attach(twin.model, **keywords)

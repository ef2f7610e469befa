"""Pyomo: importing this module lets `SolverFactory("exactlift")` make a solver."""

import time
from numbers import Real
from typing import Any

from exactlift._base.extras import require
from exactlift._base.versions import outdated
from exactlift._model import Names
from exactlift._model.names import NameOf
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift._solvers.attachment import Attachment, use_names
from exactlift.adapters._shared import checked_options

require("pyomo")
require("highspy")

from pyomo.common.config import ConfigValue  # noqa: E402
from pyomo.contrib.solver.common.base import Availability  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.contrib.solver.solvers.highs import Highs  # noqa: E402
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect  # noqa: E402

from exactlift._solvers.highs.options import own_workers, set_option  # noqa: E402
from exactlift.adapters._pyomo_legacy import LegacyKeywords  # noqa: E402

__all__ = ["ScipSolver", "Solver"]


def _with_attach_options(config: Any) -> Any:
    extended = config()
    value = ConfigValue(domain=checked_options, description="Keywords for exactlift.attach.")
    extended.declare("attach_options", value)
    return extended


class Solver(Highs):  # type: ignore[misc]
    """Pyomo's "highs" with the search and the cuts.

    It has one more setting, `attach_options`, which holds keywords for `exactlift.attach`. After a
    solve, `outcome` says what the search did.
    """

    CONFIG = _with_attach_options(Highs.CONFIG)
    outcome: Outcome | None = None

    def _solve(self) -> Any:
        highs, config = self._solver_model, self._active_config
        # Pyomo sets these again, but HiGHS ignores it where their types are not its own.
        for name, value in {"threads": config.threads, **config.solver_options}.items():
            set_option(highs, name, value)
        # Pyomo keeps the HiGHS model for the next solve, and edits it in between.
        attachment = attach(highs, **(config.attach_options or {}))
        variables = self._pyomo_var_to_solver_var_map.items()
        columns = {column: self._vars[key][0] for key, column in variables}
        rows = dict(self._solver_con_to_pyomo_con_map)
        use_names(attachment, Names(_name_by_position(rows), _name_by_position(columns)))
        self._start = time.perf_counter()
        try:
            with own_workers(highs):
                return super()._solve()
        finally:
            self.outcome = attachment.outcome
            attachment.detach()

    def _postsolve(self, *arguments: Any) -> Any:
        seconds = time.perf_counter() - self._start
        results = super()._postsolve(*arguments)
        results.timing_info.highs_time = seconds  # HiGHS's own clock leaves out the search
        return results


class ScipSolver(ScipDirect):  # type: ignore[misc]
    """Pyomo's "scip_direct" with the search and the cuts, and otherwise as `Solver`."""

    CONFIG = _with_attach_options(ScipDirect.CONFIG)
    _attachment: Attachment | None = None

    @property
    def outcome(self) -> Outcome | None:
        return self._attachment.outcome if self._attachment else None

    def available(self) -> Any:
        return Availability.BadVersion if outdated("pyscipopt") else super().available()

    def _mipstart(self) -> None:
        """Pyomo's own fails on a variable that has no value."""
        start = self._solver_model.createPartialSol()
        for variable, column in self._pyomo_var_to_solver_var_map.items():
            if variable.is_integer() and variable.value is not None:
                start[column] = variable.value
        self._solver_model.addSol(start)

    def _create_solver_model(self, model: Any, config: Any) -> Any:
        require("pyscipopt")
        created = super()._create_solver_model(model, config)
        self._attachment = attach(self._solver_model, **(config.attach_options or {}))
        use_names(self._attachment, self._names())
        return created

    def _names(self) -> Names:
        """SCIP also has columns for parameters, and a column and a row for the objective."""
        model, goal = self._solver_model, self._objective
        owners = {self._obj_var.name: goal, self._obj_con.name: goal}
        for made in (
            self._pyomo_var_to_solver_var_map,
            self._pyomo_param_to_solver_param_map,
            self._pyomo_con_to_solver_con_map,
        ):
            owners |= {item.name: component for component, item in made.items()}
        rows, columns = (
            {at: owners.get(item.name) for at, item in enumerate(items)}
            for items in (model.getConss(), sorted(model.getVars(), key=lambda x: x.getIndex()))
        )
        return Names(_name_by_position(rows), _name_by_position(columns))

    def _populate_results(self, scip_model: Any, *arguments: Any) -> Any:
        """Pyomo reports the value of a variable of its own, which a constraint keeps no better than
        the objective. Short of the optimum it can be worse, so the objective is worked out."""
        results = super()._populate_results(scip_model, *arguments)
        if results.incumbent_objective is not None:
            total = self._expr_visitor.walk_expression(self._objective.expr)
            if not isinstance(total, Real):
                total = scip_model.getSolVal(scip_model.getBestSol(), total)
            results.incumbent_objective = float(total)
        return results


def _name_by_position(components: dict[int, Any]) -> NameOf:
    return lambda at: str(getattr(components.get(at), "name", ""))


class _LegacySolver(LegacyKeywords, Solver):
    pass


class _LegacyScipSolver(LegacyKeywords, ScipSolver):
    pass


_ABOUT = "with exactlift's search and cuts"
SolverFactory.register("exactlift", doc=f"HiGHS {_ABOUT}")(Solver, _LegacySolver)
SolverFactory.register("exactlift_scip", doc=f"SCIP {_ABOUT}")(ScipSolver, _LegacyScipSolver)

"""Pyomo: importing this module lets `SolverFactory("exactlift")` make a solver."""

from numbers import Real
from typing import Any

from exactlift._base.extras import require
from exactlift._search import Outcome
from exactlift._solvers.attach import attach
from exactlift._solvers.attachment import Attachment
from exactlift.adapters._shared import checked_options

require("pyomo")

from pyomo.common.config import ConfigValue  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.contrib.solver.solvers.highs import Highs  # noqa: E402
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect  # noqa: E402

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
        # Pyomo keeps the HiGHS model for the next solve, and edits it in between.
        attachment = attach(self._solver_model, **(self._active_config.attach_options or {}))
        try:
            return super()._solve()
        finally:
            self.outcome = attachment.outcome
            attachment.detach()


class ScipSolver(ScipDirect):  # type: ignore[misc]
    """Pyomo's "scip_direct" with the search and the cuts, and otherwise as `Solver`."""

    CONFIG = _with_attach_options(ScipDirect.CONFIG)
    _attachment: Attachment | None = None

    @property
    def outcome(self) -> Outcome | None:
        return self._attachment.outcome if self._attachment else None

    def _create_solver_model(self, model: Any, config: Any) -> Any:
        created = super()._create_solver_model(model, config)
        self._attachment = attach(self._solver_model, **(config.attach_options or {}))
        return created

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


SolverFactory.register("exactlift", doc="HiGHS with exactlift's search and cuts")(Solver)
SolverFactory.register("exactlift_scip", doc="SCIP with exactlift's search and cuts")(ScipSolver)

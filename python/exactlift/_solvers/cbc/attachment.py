"""python-mip with CBC: a cut callback, and a root loop ahead of it."""

import inspect
import math
import threading
import warnings
from typing import Any

from exactlift._advice.ledger import Ledger
from exactlift._base.extras import require
from exactlift._cuts import policy
from exactlift._cuts.cut import Stats
from exactlift._cuts.separator import Method
from exactlift._solvers.attachment import Attachment, Options

require("mip")

from mip import ConstrsGenerator  # noqa: E402

from exactlift._solvers.cbc.routes import RawRoute, as_expression, choose_route  # noqa: E402

__all__ = ["CutGenerator"]


class CutGenerator(ConstrsGenerator):  # type: ignore[misc]
    """Knapsack cuts from CBC's callback: `model.cuts_generator = CutGenerator(model)`.

    A generator that the model already has keeps being called. The keywords are those of `attach`,
    but `max_rounds` counts at each node, and `time_limit` over all solves.
    """

    def __init__(
        self,
        model: Any,
        *,
        method: Method = "auto",
        root_only: bool = False,
        max_rounds: int | None = None,
        time_limit: float | None = None,
        groups: bool = False,
        integers: bool = False,
        totals: bool = True,
    ) -> None:
        route = choose_route(model)
        options = Options.checked(
            method,
            root_only=root_only,
            max_rounds=max_rounds,
            time_limit=time_limit,
            groups=groups,
            integers=integers,
            totals=totals,
        )
        self._ledger = Ledger(None)
        if isinstance(route, RawRoute):
            self._inner = _Callback(model, route, options, self._ledger)
        else:
            self._inner = model.cuts_generator
            message = "CutGenerator adds no cuts with this python-mip; use exactlift.attach(model)"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    @property
    def stats(self) -> Stats:
        return self._ledger.stats

    def generate_constrs(self, model: Any, depth: int = 0, npass: int = 0) -> None:
        if self._inner is not None:
            self._inner.generate_constrs(model, depth, npass)


class _Callback(ConstrsGenerator):  # type: ignore[misc]
    """The callback shows a preprocessed model with the bounds of the current node. Its columns
    cannot be matched to the user's, and `depth` is 0 at the root's children as well as at the root.
    So each call separates the model that it is shown, and adds cuts that hold below that node only.
    """

    def __init__(self, model: Any, route: RawRoute, options: Options, ledger: Ledger) -> None:
        self._model = model
        self._route = route
        self._options = options
        self._ledger = ledger
        self._earlier = model.cuts_generator
        self._lock = threading.Lock()
        self._rows: dict[int, int] = {}
        self._bounds: list[float] = []
        self._filter: policy.CutFilter | None = None

    def generate_constrs(self, model: Any, depth: int = 0, npass: int = 0) -> None:
        with self._lock:
            if self._ledger.error is None:
                with self._ledger.working():
                    if self._is_wanted(model, depth, npass):
                        self._separate(model, depth)
        if self._earlier is not None:
            self._earlier.generate_constrs(model, depth, npass)

    def _is_wanted(self, node: Any, depth: int, npass: int) -> bool:
        if npass == 0:
            self._bounds, self._filter = [], None
        self._bounds.append(node.solver.get_objective_value())
        options = self._options
        return not (
            (options.root_only and depth > 0)
            or npass >= options.max_rounds
            or self._ledger.solve_seconds >= options.time_limit
            or policy.has_stalled(self._bounds)
        )

    def _separate(self, node: Any, depth: int) -> None:
        route = self._route
        # Cuts are appended to the rows. Any part of the rows is safe to use, so the fewest seen
        # with this many columns stands for the model's own.
        rows = min(self._rows.get(node.num_cols, node.num_rows), node.num_rows)
        self._rows[node.num_cols] = rows
        constraints = route.constraints(node, rows)
        separator = self._options.separator(constraints, self._model.infeas_tol)
        if self._ledger.stats.calls == 0:
            self._ledger.count_rows(separator)
        x, reduced_costs = route.solution(node)
        with self._ledger.counting(separator):
            cuts = separator.separate(x, reduced_costs=reduced_costs)
        self._filter = self._filter or policy.CutFilter(constraints)
        cuts = self._filter.admit(cuts, in_tree=depth > 0)
        route.add_cuts(node, cuts)
        self._ledger.record(cuts, listed=False)


class _Attachment(Attachment):
    """Cuts that are rows of the model outlast the callback's, and guide CBC's heuristics too."""

    def __init__(self, model: Any, options: Options) -> None:
        self._route = choose_route(model)
        super().__init__(model, options)
        self._native = model.optimize
        self._replace_method("optimize", self._optimize)

    def solve(self) -> Any:
        return self._model.optimize()

    def _optimize(self, *arguments: Any, **keywords: Any) -> Any:
        model, ledger = self._model, self._ledger
        call = inspect.signature(self._native).bind(*arguments, **keywords)
        if call.arguments.get("relax") or model.num_cols == 0:
            return self._native(*arguments, **keywords)
        limit = call.arguments.get("max_seconds", math.inf)
        rows, generator = model.num_rows, model.cuts_generator
        ledger.begin_solve()
        try:
            with ledger.working():
                self._add_cuts(min(limit, model.max_seconds))
            ledger.raise_fatal()
            call.arguments["max_seconds"] = max(0, limit - ledger.solve_seconds)
            status = self._native(*call.args, **call.kwargs)
            ledger.raise_fatal()
            return status
        finally:
            model.cuts_generator = generator
            if isinstance(self._route, RawRoute):
                self._route.forget_callback(model)
            if math.isfinite(limit):
                model.max_seconds = limit
            if model.num_rows > rows:
                model.remove(list(model.constrs[rows:]))

    def _add_cuts(self, solver_limit: float) -> None:
        model = self._model
        constraints = self._route.constraints(model, model.num_rows)
        objective = self._route.objective(model)
        cuts, bounds = self._cut_ahead(constraints, objective, model.infeas_tol, solver_limit)
        for cut in cuts:
            model.add_constr(as_expression(model, cut))
        self._ledger.record(cuts)
        # The callback's cuts are on other columns, so they cannot be checked.
        in_tree = not self._options.root_only and self._options.check is None
        if in_tree and cuts and policy.has_paid_off(bounds) and isinstance(self._route, RawRoute):
            model.cuts_generator = _Callback(model, self._route, self._options, self._ledger)

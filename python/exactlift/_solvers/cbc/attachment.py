"""python-mip with CBC. Cuts that are rows of the model outlast a callback's, and guide CBC's
heuristics too. So the advice goes into the model, and is taken out again."""

import dataclasses
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from exactlift._advice.adviser import Adviser, WarmState
from exactlift._advice.options import AttachOptions
from exactlift._base.interrupt import Interrupt
from exactlift._base.replacing import replace_attribute
from exactlift._solvers.attachment import Attachment
from exactlift._solvers.cbc.library import cbc, handle_of
from exactlift._solvers.cbc.read import read_task, require_cbc
from exactlift._solvers.cbc.runner import CbcRunner
from exactlift._solvers.handover import hand_over


class CbcAttachment(Attachment):
    def __init__(self, model: Any, options: AttachOptions, warm: WarmState | None = None) -> None:
        require_cbc(model)
        super().__init__(model, options, warm)
        self._replace_method(
            "optimize", wraps(model.optimize)(partial(self._optimize, model.optimize))
        )

    def solve(self) -> Any:
        return self._model.optimize()

    def _optimize(self, native: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """`Model.optimize` merges the limits, calls its solver object, and works out the gap. We
        step in between, and only now, because reading a file makes a new solver object."""
        solver = self._model.solver
        interrupt = self._warm.deadline.interrupt if self._warm else Interrupt()
        restore = replace_attribute(
            solver, "optimize", partial(self._solve, solver.optimize, interrupt)
        )
        with interrupt.on_ctrl_c():
            try:
                return native(*arguments, **keywords)
            finally:
                restore()

    def _solve(
        self, native: Callable[..., Any], interrupt: Interrupt, relax: bool = False, *more: Any
    ) -> Any:
        model, record = self._model, self._record
        run = partial(native, relax, *more)
        if relax:
            return run()
        deadline = self._deadline(model.max_seconds, interrupt)
        record.begin_solve()
        task = None
        with record.working():
            task = read_task(model, insists_on_search=bool(self._options.search))
        record.raise_fatal()
        if task is None:
            return run()
        runner = CbcRunner(model, partial(self._run, run), task)
        # CBC's preprocessing can lose the optimum on rows such as `flow <= 2.450003 open + 1e-6`.
        task = dataclasses.replace(task, takes_implied_rows=False)
        adviser = Adviser(task, self._options, record, deadline, self._warm)
        return runner.show(hand_over(runner, adviser))

    def _run(self, run: Callable[[], Any]) -> Any:
        try:
            return run()
        finally:
            # python-mip frees its callback after a solve, and CBC would call it in the next one.
            cbc.addCutCallback(handle_of(self._model), None, b"", None, 1, b"\0")


attach = CbcAttachment

"""Pyomo's usual factory, with the keywords that its other solvers take."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.opt.base.solvers import OptSolver

_WITHOUT_A_MEANING = (
    # There is no other process, and no file for it.
    *("executable", "solver_io", "validate", "available", "use_signal_handling"),
    *("io_options", "file_determinism", "skip_trivial_constraints"),
    "output_fixed_variable_bounds",
    # There is one solution, and it comes with the suffixes that the model declares.
    *("select", "save_results", "suffixes"),
)
_SETTINGS = "threads", "time_limit", "rel_gap", "abs_gap", "warmstart_discrete_vars"


class LegacyKeywords(LegacySolverWrapper):  # type: ignore[misc]
    def __init__(self, **kwds: Any) -> None:
        super().__init__(**_meaningful(kwds))

    def warm_start_capable(self) -> bool:
        return True

    def set_options(self, options: Any) -> None:
        if not isinstance(options, str):
            super().set_options(options)
            return
        for name, value in OptSolver._options_string_to_dict(options).items():
            self.options[name] = value

    def solve(self, model: Any, *arguments: Any, **kwds: Any) -> Any:
        """Beyond the keywords of Pyomo's "highs", it takes `options_string`, and for this solve
        alone `warmstart`, `logfile` and the settings of the newer interface."""
        kwds = _meaningful(kwds)
        settings = {name: kwds.pop(name) for name in (*_SETTINGS, "attach_options") if name in kwds}
        if "warmstart" in kwds:
            settings["warmstart_discrete_vars"] = kwds.pop("warmstart")
        self.set_options(kwds.pop("options_string", ""))
        with ExitStack() as stack:
            if (path := kwds.pop("logfile", None)) is not None:
                file = stack.enter_context(Path(path).open("w", encoding="utf-8"))
                kwds["tee"] = settings["tee"] = [kwds.get("tee", False), file]
            stack.enter_context(self._configured(settings))
            return super().solve(model, *arguments, **kwds)

    @contextmanager
    def _configured(self, settings: dict[str, Any]) -> Iterator[None]:
        earlier = {name: self.config.get(name).value() for name in settings}
        try:
            for name, value in settings.items():
                self.config[name] = value
            yield
        finally:
            for name, value in earlier.items():
                self.config[name] = value


def _meaningful(kwds: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in kwds.items() if name not in _WITHOUT_A_MEANING}

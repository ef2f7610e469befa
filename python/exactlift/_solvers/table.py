"""The solvers. Each has the folder of its name, with the modules `attachment` and `load`."""

import importlib
import sys
from dataclasses import dataclass
from types import ModuleType

from exactlift._base.extras import require
from exactlift._base.versions import is_usable


@dataclass(frozen=True)
class Solver:
    name: str
    title: str
    package: str
    model_class: str

    def is_installed(self) -> bool:
        """In a version that we work with. It costs no import."""
        return is_usable(self.package)

    def made(self, model: object) -> bool:
        # A solver that made the model has been imported, and no other needs to be.
        return isinstance(model, getattr(sys.modules.get(self.package), self.model_class, ()))

    def module(self, name: str) -> ModuleType:
        require(self.package)
        return importlib.import_module(f"exactlift._solvers.{self.name}.{name}")


SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("cbc", "CBC", "mip", "Model"),
        Solver("highs", "HiGHS", "highspy", "Highs"),
        Solver("scip", "SCIP", "pyscipopt", "Model"),
    )
}


def default_solver() -> Solver:
    """The first that is installed. An old version is passed over."""
    return next((solver for solver in SOLVERS.values() if solver.is_installed()), SOLVERS["highs"])

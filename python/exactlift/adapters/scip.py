"""PySCIPOpt needs nothing but `exactlift.attach(model)`."""

from exactlift._base.extras import require as _require

_require("pyscipopt")

__all__: list[str] = []

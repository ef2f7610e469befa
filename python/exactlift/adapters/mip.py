"""python-mip's own idiom: `model.cuts_generator = CutGenerator(model)`."""

from exactlift._base.extras import require as _require

_require("mip")

from exactlift._solvers.cbc.generator import CutGenerator  # noqa: E402

__all__ = ["CutGenerator"]

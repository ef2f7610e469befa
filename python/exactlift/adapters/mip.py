"""python-mip's own idiom: `model.cuts_generator = CutGenerator(model)`."""

from exactlift._solvers.cbc.attachment import CutGenerator

__all__ = ["CutGenerator"]

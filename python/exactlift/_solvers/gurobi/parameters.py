"""Changes to Gurobi's parameters that end with the block that made them."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any


@contextmanager
def parameters_set(model: Any, settings: Mapping[str, float | str]) -> Iterator[None]:
    def apply(values: Mapping[str, float | str]) -> None:
        # Gurobi logs each change of a parameter, but for those made while its log is off.
        output = values.get("OutputFlag", model.Params.OutputFlag)
        model.setParam("OutputFlag", 0)
        for name in values.keys() - {"OutputFlag"}:
            model.setParam(name, values[name])
        model.setParam("OutputFlag", output)

    earlier = {name: model.getParamInfo(name)[2] for name in settings}
    try:
        apply(settings)
        yield
    finally:
        apply(earlier)


def reading_a_start(model: Any) -> AbstractContextManager[None]:
    """`Start` can only be read while StartNumber names a start that exists. At -1, which makes each
    new start an additional one, the last is read."""
    last = max(model.NumStart - 1, 0)
    if 0 <= model.Params.StartNumber <= last:
        return nullcontext()
    return parameters_set(model, {"StartNumber": last})

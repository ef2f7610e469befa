"""Replaces an attribute on one object, never on its class."""

from collections.abc import Callable


def replace_attribute(owner: object, name: str, value: object) -> Callable[[], None]:
    """Returns the function that undoes it."""
    earlier = vars(owner).get(name)
    setattr(owner, name, value)
    return lambda: delattr(owner, name) if earlier is None else setattr(owner, name, earlier)

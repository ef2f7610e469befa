"""New names that collide with none in use."""

import itertools
from collections.abc import Iterable


def fresh_names(taken: Iterable[str], count: int, stem: str = "exactlift") -> list[str]:
    """The first `count` of exactlift_1, exactlift_2, ... that are not taken in any letter case."""
    used = {name.lower() for name in taken}
    candidates = (f"{stem}_{number}" for number in itertools.count(1))
    return list(itertools.islice((name for name in candidates if name.lower() not in used), count))


def repeats(names: Iterable[str]) -> list[int]:
    """The positions of the names that also occur earlier."""
    first: dict[str, int] = {}
    return [index for index, name in enumerate(names) if first.setdefault(name, index) != index]

"""Starts in JSON: an object from names to values, Gurobi's solution, and each layout of pandas."""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from exactlift._cli.start.entries import Entry, Names
from exactlift._cli.start.tables import Row, from_rows

_LISTS = "Vars", "data"
"""Where Gurobi and pandas put the variables, beside what they say about them."""


class _Object(dict[str, Any]):
    """It keeps every value of a key that is given twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def is_json(text: str) -> bool:
    """For a file with another extension."""
    with suppress(ValueError):
        return text.lstrip()[0] in "{[" and bool(_parse(text))
    return False


def from_json(text: str, names: Names) -> list[Entry]:
    return _entries(_parse(text), names)


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        with suppress(ValueError):  # one record on each line
            lines = filter(str.strip, text.split("\n"))
            return [json.loads(line, object_pairs_hook=_Object) for line in lines]
        place = f"line {error.lineno}, column {error.colno}"
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        raise ValueError(f"{place}: {found!r} is not valid JSON here ({error.msg})") from None


def _entries(data: Any, names: Names) -> list[Entry]:
    if isinstance(data, list) and data and all(map(_is_container, data)):
        if len(data) == 1 and isinstance(data[0], dict) and any(key in names for key in data[0]):
            return _entries(data[0], names)
        return _from_records(((None, record) for record in data), names)
    if not isinstance(data, _Object):
        raise ValueError("it must hold one object, from names to values")
    if "SolutionInfo" in data and "Vars" not in data and "SolutionInfo" not in names:
        raise ValueError("it holds no solution")

    parts = [value for value in data.values() if _is_container(value)]
    for key in _LISTS:
        if isinstance(data.get(key), list):
            return _from_list(data, data[key], names)
    if not parts or any(key in names and not isinstance(data[key], dict) for key in data):
        return [Entry(key.strip(), value) for key, value in data.pairs]
    if len(parts) == len(data) > 1 or any(key in names for key in data):
        return _from_records(data.pairs, names)
    # The solution is one member among others, such as a status.
    return _entries(max(parts, key=len), names)


def _from_list(data: _Object, items: list[Any], names: Names) -> list[Entry]:
    """pandas can give the heading and the index in lists of their own."""
    index, heading = data.get("index"), data.get("columns")
    if not isinstance(index, list):
        index = [None] * len(items)
    if isinstance(heading, list) and all(isinstance(item, list) for item in items):
        items = [dict(zip(map(str, heading), item, strict=False)) for item in items]
    return _from_records(zip(index, items, strict=False), names)


def _from_records(records: Iterable[tuple[Any, Any]], names: Names) -> list[Entry]:
    """Each record, after its key if it has one, becomes a row of a table."""
    members = [(key, _members(record)) for key, record in records]
    heading = list(dict.fromkeys(field for _, fields in members for field in fields))
    rows = [[key, *map(fields.get, heading)] for key, fields in members]
    return from_rows([Row(list(map(_as_cell, row))) for row in [["", *heading], *rows]], names)


def _members(record: Any) -> dict[Any, Any]:
    if isinstance(record, list):
        return dict(enumerate(record))
    return record if isinstance(record, dict) else {"value": record}


def _as_cell(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _is_container(value: Any) -> bool:
    return isinstance(value, dict | list)

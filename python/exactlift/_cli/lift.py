"""`exactlift lift`."""

import dataclasses
import math
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

import exactlift
from exactlift._cli import common
from exactlift._lifting.inequality import format_inequality

_STATES_SHOWN = 12


class Blocked(StrEnum):
    defer = "defer"
    zero = "zero"


def lift(
    weights: Annotated[str, typer.Argument(help="Such as 3,4,5 or 0.25,1/3; all are exact.")],
    capacity: str,
    seed: Annotated[str, typer.Option(help="Items from 0, such as 0,1,2; or item:coefficient.")],
    rhs: Annotated[int | None, typer.Option(help="By default the least valid one.")] = None,
    ones: Annotated[str, typer.Option(help="The items fixed at their upper bound.")] = "",
    order: Annotated[str | None, typer.Option(help="By default the ones, then the rest.")] = None,
    upper: Annotated[str | None, typer.Option(help="Each item's bound, or inf.")] = None,
    group: Annotated[
        list[str] | None, typer.Option(help="Items of which at most one is 1. Repeatable.")
    ] = None,
    blocked: Annotated[
        Blocked, typer.Option(help="For an item that does not fit beside the ones.")
    ] = Blocked.defer,
    plot: Annotated[Path | None, typer.Option(help="Draw the profile in this file.")] = None,
    as_json: common.AsJson = False,
) -> None:
    """Lift a seed on one row, step by step, and certify the result."""
    with common.plain_messages():
        common.check_plot(plot)
        row = [_number("WEIGHTS", word) for word in _words(weights)], _number("CAPACITY", capacity)
        kind: dict[str, Any] = {
            "upper": None if upper is None else [_bound(word) for word in _words(upper)],
            "groups": None if group is None else [_items("--group", text) for text in group],
        }
        trace = exactlift.trace(
            *row,
            _seed(seed),
            rhs,
            ones=_items("--ones", ones),
            order=None if order is None else _items("--order", order),
            blocked=blocked.value,
            **kind,
        )
        lifted = trace.inequality
        certificate = exactlift.verify(*row, lifted.coefficients, lifted.rhs, **kind)
        if plot is not None:
            common.save_plot(trace.plot(), plot)

    if as_json:
        common.print_json(
            {
                "steps": [_step_fields(step) for step in trace.steps],
                "coefficients": lifted.coefficients.tolist(),
                "rhs": lifted.rhs,
                "maximal": lifted.maximal,
                **dataclasses.asdict(certificate),
            }
        )
        return
    terms = ((f"x{item}", _show(weight)) for item, weight in enumerate(row[0]) if weight)
    common.print_report({"row": format_inequality(terms, _show(row[1]))})
    print()
    _print_steps(trace.steps)
    print()
    note = "" if lifted.maximal else "   (rounded to avoid overflow, so not maximal)"
    common.print_report({"lifted": f"{lifted}{note}", "verdict": certificate})


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _number(name: str, word: str) -> Fraction:
    try:
        if "/" in word or abs(float(word)) < 1e300:
            return Fraction(word)
    except (ValueError, ZeroDivisionError):
        pass
    raise ValueError(f"{name} holds {word!r}, which is not a finite number")


def _bound(word: str) -> Fraction | float:
    return math.inf if word.lower() == "inf" else _number("--upper", word)


def _item(name: str, word: str) -> int:
    if not word.removeprefix("x").isdecimal():
        raise ValueError(f"{name} holds {word!r}; an item is a number from 0, such as 3 or x3")
    return int(word.removeprefix("x"))


def _items(name: str, text: str) -> list[int]:
    return [_item(name, word) for word in _words(text)]


def _seed(text: str) -> dict[int, Fraction]:
    seed = {}
    for word in _words(text):
        name, colon, coefficient = word.partition(":")
        item = _item("--seed", name)
        if item in seed:
            raise ValueError(f"--seed repeats item {item}")
        seed[item] = _number("--seed", coefficient if colon else "1")
    return seed


def _show(number: int | Fraction | float) -> str:
    """As a decimal where that is exact, else as a fraction."""
    decimal = f"{float(number):.15g}"
    return decimal if Fraction(decimal) == number else str(number)


def _step_fields(step: exactlift.Step) -> dict[str, object]:
    def plain(number: int | Fraction | float) -> int | float:
        return number if isinstance(number, int) else float(number)

    states = [[plain(weight), value] for weight, value in step.states]
    return {**vars(step), "room": plain(step.room), "states": states}


def _print_steps(steps: list[exactlift.Step]) -> None:
    table = [("item", "direction", "room", "coefficient", "rhs", "states (weight,value)")]
    for step in steps:
        states = [f"({_show(weight)},{value})" for weight, value in step.states]
        if len(states) > _STATES_SHOWN:
            half = _STATES_SHOWN // 2
            states[half:-half] = [f"... {len(states) - _STATES_SHOWN} more ..."]
        cells = f"x{step.item}", step.direction, _show(step.room), str(step.coefficient)
        table.append((*cells, str(step.rhs), " ".join(states)))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        print("  ".join(cell.ljust(w) for cell, w in zip(line, widths, strict=True)).rstrip())

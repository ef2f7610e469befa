"""Words, numbers and tables for people. A user's name is always text, and never markup."""

import html
from collections.abc import Sequence

Cell = str | float | None
"""Text is set on the left of its column, and numbers on the right."""


def printable(text: str) -> str:
    """With an escape for each character that a terminal would obey or hide."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def format_number(number: float | None, digits: int = 12) -> str:
    """Twelve digits hide a solver's rounding: 1046.9999999999948 is 1047."""
    return "none" if number is None else f"{number + 0.0:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int) -> str:
    """The first few, and the number of the others."""
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def text_table(header: Sequence[str], rows: Sequence[Sequence[Cell]], more: int = 0) -> str:
    """`more` is the number of further rows, which the caller has left out."""
    lines = [[_as_text(cell) for cell in row] for row in (header, *rows)]
    for at in range(len(header)):
        width = max(len(line[at]) for line in lines)
        pad = str.rjust if _holds_numbers(rows, at) else str.ljust
        for line in lines:
            line[at] = pad(line[at], width)
    text = "\n".join("  ".join(line).rstrip() for line in lines)
    return f"{text}\nand {more} more" if more else text


def html_table(
    header: Sequence[str], rows: Sequence[Sequence[Cell]], more: int = 0, caption: str = ""
) -> str:
    """As `text_table`, under a caption of one or more lines. The header may be empty."""
    columns = range(len(rows[0]) if rows else 0)
    sides = ["right" if _holds_numbers(rows, at) else "left" for at in columns]

    def line(tag: str, cells: Sequence[Cell]) -> str:
        parts = (
            f'<{tag} style="text-align: {side}">{_as_html(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"

    parts = [f"<p>{'<br>'.join(map(_as_html, caption.splitlines()))}</p>"] if caption else []
    if rows:
        body = "\n".join(line("td", row) for row in rows)
        head = f"<thead>{line('th', header)}</thead>" if header else ""
        parts.append(f"<table>{head}<tbody>\n{body}\n</tbody></table>")
    if more:
        parts.append(f"<p>and {more} more</p>")
    # Notebooks typeset what stands between dollar signs, except inside these classes.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def _holds_numbers(rows: Sequence[Sequence[Cell]], column: int) -> bool:
    return not any(isinstance(row[column], str) for row in rows)


def _as_text(cell: Cell) -> str:
    return printable(cell) if isinstance(cell, str) else format_number(cell, 10)


def _as_html(cell: Cell) -> str:
    # Some notebooks ignore those classes, but none pairs dollar signs in different elements.
    return html.escape(_as_text(cell)).replace("$", "<span>$</span>")

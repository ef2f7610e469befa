"""What this package raises and warns with."""


class ModelFileError(ValueError):
    """A model file cannot be read or written. The message names the file and the cause."""


class ModelFileWarning(UserWarning):
    """A model file was read, but its author may have meant something else."""


class Refusal(Exception):
    """The cause of a ModelFileError, raised by code that does not know the file's name."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(f"line {line}: {cause}" if line else cause)
        self.line = line


def unsupported(feature: str, line: int = 0) -> Refusal:
    return Refusal(
        f"{feature} are not supported; exactlift takes linear rows over continuous and integer "
        "columns",
        line,
    )


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def quote(text: str) -> str:
    """Quotes a piece of a file, short enough for a message."""
    text = " ".join(text[:400].split())
    return f"'{text}'" if len(text) <= 70 else f"'{text[:67]}...'"


def quote_some(names: list[str]) -> str:
    shown = ", ".join(map(quote, names[:3]))
    return shown if len(names) <= 3 else f"{shown} and {len(names) - 3} more"

"""Lets old pickles open. A pickle names the module that defined a class, private or not."""

import sys

_FORMER_MODULES = (
    *("_attach", "_cut", "_inequality", "_lift", "_separator", "_strengthen", "_trace", "_verify"),
    *("adapters._attachment", "adapters._ledger"),
)


def alias_former_modules() -> None:
    """Whatever a user could pickle from them is public, so the package itself stands for each."""
    for name in _FORMER_MODULES:
        sys.modules[f"exactlift.{name}"] = sys.modules["exactlift"]

"""Package exports that load on first use, so that `--help` never imports numpy."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_exports(package: str, homes: dict[str, str]) -> Callable[[str], Any]:
    """A module `__getattr__` that finds each name in its home module."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return find


def model_exports(package: str, **homes: str) -> Callable[[str], Any]:
    """The four names that every model package offers. `homes` moves one, or adds others."""
    usual = dict.fromkeys(("Problem", "build_problem"), "input.problem")
    return lazy_exports(package, {"Settings": "settings", "solve": "planner", **usual, **homes})

"""Two unlike pieces of work on two cores."""

from collections.abc import Callable
from typing import Any, TypeVar

from consultplan.solver import Run

_First = TypeVar("_First")
_Second = TypeVar("_Second")


def both(
    run: Run, first: Callable[[], _First], second: Callable[[], _Second]
) -> tuple[_First, _Second]:
    """What each gives. They run side by side if `--jobs` allows, and otherwise in this order."""
    tasks: tuple[Callable[[], Any], ...] = (first, second)
    one, other = run.map(lambda task: task(), tasks)
    return one, other

"""How `--effort` is spent: on rounds that do not depend on it, each starting from the last.

A run with more effort repeats every round of one with less, so its plan is never worse.
"""

from collections.abc import Iterator

_QUICK = 0.1  # the effort of the first round, which every run makes
_NEARLY_USUAL = 0.5  # from here up, an effort below 1 is taken as 1


def rounds_of(effort: float) -> Iterator[float]:
    """The effort of each round: a quick one, then 1, 2, 4 and so on up to `effort`."""
    yield _QUICK
    size = 1.0
    while size <= effort or (size == 1 and effort >= _NEARLY_USUAL):
        yield size
        size *= 2

"""One progress bar for all the parts of a plan."""

import threading

from consultplan.solver import Run
from consultplan.solver.run import Progress

_WEIGHTS = {
    "starts": 2,
    "teams": 4,
    "forecast": 2,
    "hours-to-sell": 2,
    "portfolio": 1,
    "dispatch": 1,
    "deals": 1,
    "hiring": 1,
}
"""Roughly each part's seconds on a firm of 45."""


class PlanProgress:
    """The share that is done never falls, though parts run side by side and stages start over."""

    def __init__(self, run: Run) -> None:
        self._run, self._lock = run, threading.Lock()
        self._done = dict.fromkeys(_WEIGHTS, 0.0)
        self._doing: dict[str, str] = {}

    def of(self, name: str, doing: str) -> Progress:
        """What the part reports to. Its own words for its stages are too fine for this bar."""
        self._doing[name] = doing
        self._advance(name, 0.0)
        return lambda _, done: self._advance(name, 0.8 * (done or 0.0))

    def finish(self, name: str) -> None:
        """The part is done, or will not run."""
        self._doing.pop(name, None)
        self._advance(name, 1.0)

    def _advance(self, name: str, done: float) -> None:
        with self._lock:
            self._done[name] = max(self._done[name], done)
            share = sum(_WEIGHTS[n] * d for n, d in self._done.items()) / sum(_WEIGHTS.values())
            if doing := list(self._doing.values()):
                self._run.progress(doing[0], share)

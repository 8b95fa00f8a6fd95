"""Finished work: what each piece was expected to take, and what it took."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from consultplan.firm.time.calendar import ONE_DAY

_LEAST_WAIT = 30  # Days.


@dataclass(frozen=True)
class PastWork:
    """One entry per finished piece of work. Estimates and actuals are above 0."""

    project: np.ndarray
    """As `name_key` gives it, or blank. So is `task`."""
    skill: np.ndarray
    task: np.ndarray
    estimate: np.ndarray
    actual: np.ndarray
    start: np.ndarray
    """Dates, NaT where unknown."""
    end: np.ndarray

    def __len__(self) -> int:
        return self.estimate.size

    def __getitem__(self, rows: Any) -> "PastWork":
        return PastWork(*(getattr(self, part.name)[rows] for part in fields(self)))

    def followed_by(self, more: "PastWork") -> "PastWork":
        """These entries, then those of `more`."""
        pairs = ((getattr(self, part.name), getattr(more, part.name)) for part in fields(self))
        return PastWork(*map(np.concatenate, pairs))

    @property
    def ratio(self) -> np.ndarray:
        """Actual ÷ estimate."""
        return self.actual / self.estimate

    @property
    def begun(self) -> np.ndarray:
        """The day on which it began or, failing that, ended."""
        return np.where(np.isnat(self.start), self.end, self.start)

    @property
    def known(self) -> np.ndarray:
        """The day on which its outcome was known. With no `end`, as late as for nearly any."""
        days = (self.end - self.start)[~np.isnat(self.end - self.start)].astype(float)
        wait = int(max(np.quantile(days, 0.9), _LEAST_WAIT)) if days.size else _LEAST_WAIT
        return np.where(np.isnat(self.end), self.start + wait * ONE_DAY, self.end)

    @property
    def month(self) -> np.ndarray:
        """The month of `begun`."""
        return self.begun.astype("datetime64[M]")


NO_PAST_WORK = PastWork(*(np.empty(0, kind) for kind in (str,) * 3 + (float,) * 2 + ("M8[D]",) * 2))

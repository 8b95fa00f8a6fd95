"""How long a search may run: a count of work, with the clock as the only backstop.

A search says what each of its steps costs, in a unit of its own, and stops when the budget is
spent. A count is the same on every machine, so a seed repeats its plan unless `--time-limit`
cuts in first. `--effort` multiplies the count and never the time.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from consultplan.solver.model import MOST_NODES
from consultplan.solver.run import Run


@dataclass
class WorkMeter:
    """The work done so far. Budgets that share a meter are all charged for each other's work."""

    spent: float = 0.0


@dataclass(frozen=True)
class WorkBudget:
    """Lasts until its meter reads `end` or its run is out of time. By default, only the latter."""

    run: Run
    meter: WorkMeter = field(default_factory=WorkMeter)
    end: float = math.inf
    start: float = 0.0
    """What the meter read when the budget was opened."""

    @classmethod
    def of(cls, work: float, effort: float, run: Run, meter: WorkMeter | None = None) -> WorkBudget:
        """`work` × `effort` from here on, on a meter of its own unless one is given."""
        return cls(run, meter or WorkMeter()).renewed(work * effort)

    def spend(self, work: float) -> None:
        """Charge for work done. Overspending is allowed: a search stops at its next check."""
        self.meter.spent += work

    @property
    def spent(self) -> float:
        """The work done since this budget was opened."""
        return self.meter.spent - self.start

    @property
    def left(self) -> float:
        """The work that may still be done; negative once overspent."""
        return self.end - self.meter.spent

    @property
    def out_of_time(self) -> bool:
        """The clock has run out, so what the search holds may differ from run to run."""
        return self.run.out_of_time

    @property
    def over(self) -> bool:
        """The search must stop: the work is done, or the time is up."""
        return self.meter.spent >= self.end or self.run.out_of_time

    def progress(self, doing: str) -> None:
        """Tell the user what is going on, and how much of the work is done."""
        self.run.progress(doing, self.spent / (self.end - self.start) if self.left > 0 else 1.0)

    def renewed(self, work: float) -> WorkBudget:
        """This much work from here on, even past the present end, within the same time."""
        return replace(self, start=self.meter.spent, end=self.meter.spent + work)

    def at_most(self, work: float) -> WorkBudget:
        """What is left, but no more than `work`."""
        return self.renewed(min(work, self.left))

    def share(self, fraction: float) -> WorkBudget:
        """A part of the work and of the time that are left. What it spends is spent here too."""
        return replace(self.renewed(fraction * self.left), run=self.run.share(fraction))


def work_count(work: float, effort: float) -> int:
    """`work` × `effort` as a whole number of nodes, trials or rounds, fixed before a search.

    It is rounded up, and is at least 1 and at most what a solver can count, whatever the effort.
    """
    return max(math.ceil(min(work * effort, MOST_NODES)), 1)

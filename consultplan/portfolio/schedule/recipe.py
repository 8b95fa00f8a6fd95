"""How a candidate plan is described: what the NPV schedule is told before it is solved."""

from __future__ import annotations

from dataclasses import dataclass

from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.schedule.scheduler import Scheduler


@dataclass(frozen=True)
class PlanRecipe:
    """Which projects to consider and what precautions to take, from which a schedule follows.

    The searches over plans change the recipe and let the scheduler find the starts.
    """

    allowed: frozenset[int]
    forced: frozenset[int] = frozenset()
    """Selected even at a loss."""
    padded: frozenset[int] = frozenset()
    """Given room to overrun."""
    waits: frozenset[tuple[int, Clause]] = frozenset()
    """Links that shape the schedule only. Re-plans follow the real ones."""
    fixed: Starts | None = None
    """A finished schedule, which leaves nothing to solve."""

    @classmethod
    def exactly(cls, starts: Starts) -> PlanRecipe:
        """The recipe for this very schedule."""
        return cls(frozenset(starts), frozenset(starts), fixed=starts)

    @classmethod
    def nominal(cls, problem: Problem) -> PlanRecipe:
        """Any project and no precautions, which gives the best NPV."""
        return cls(frozenset(range(len(problem.projects))))

    def choices(self, problem: Problem) -> Choices:
        """The scheduling question that the recipe asks, at time 0."""
        durations = [problem.end(j, 0, j in self.padded) for j in range(len(problem.projects))]
        clauses = problem.needs
        if self.waits:
            added = [list(own) for own in clauses]
            for j, clause in sorted(self.waits):
                added[j].append(clause)
            clauses = tuple(map(tuple, added))
        begun = problem.under_way
        ends = {j: start + durations[j] for j, start in begun.items()}
        waiting = problem.in_order((self.allowed | problem.mandatory) - begun.keys())
        # Without discounting every slot costs the same; a backup should still wait in its last.
        last = {j: problem.projects[j].last for j in self.forced if problem.margins[j] < 0}
        choices = Choices(problem, begun, last, self.forced | problem.mandatory, durations)
        return choices.open(waiting, 0, ends, (), clauses)

    def schedule(self, scheduler: Scheduler) -> Starts | None:
        """The best schedule that follows the recipe, or None if it loses a mandatory project."""
        if self.fixed is not None:
            return self.fixed
        scheduler.meter.spent += 2 * len(scheduler.problem.projects)
        starts, _ = scheduler.best(self.choices(scheduler.problem))
        return starts if scheduler.problem.mandatory <= starts.keys() else None

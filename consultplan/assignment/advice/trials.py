"""Try a change to the firm: plan the short periods again under every rule, and check the plan."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from consultplan.assignment.check import check
from consultplan.assignment.columns import DUST, Floats, Ints
from consultplan.assignment.input.problem import COVER_ONLY, Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.goals import score
from consultplan.assignment.model.layout import hours_on, lay_out, shifts_on
from consultplan.assignment.search.exact import improve_goal
from consultplan.assignment.search.method import PeriodMethod
from consultplan.assignment.search.relaxation import relax
from consultplan.solver import Run, work_count

_STEPS, _FEWEST_STEPS = 40, 3
"""Search steps in all periods of a trial, and the least in each; keeps advice quick."""
_EXACT_OPTIONS, _NODES = 300, 200  # a trial this small is finished by the solver, in a short tree


class TrialOutcome(NamedTuple):
    """A checked plan of a changed problem."""

    short: Floats  # [kind, period]
    shifts: Shifts


class RemedyTrials(Protocol):
    """The plan that remedies are measured against, and the means to plan it again."""

    @property
    def problem(self) -> Problem:
        """What the plan is a plan of."""

    @property
    def run(self) -> Run:
        """The clock."""

    @property
    def short(self) -> Floats:
        """[kind, period]: what the plan leaves open."""

    @property
    def load(self) -> Floats:
        """[person, period]: hours worked, bookings included."""

    def as_met(self, changed: Problem) -> Problem:
        """A changed problem as the LPs by period should see it."""

    def tried(self, changed: Problem, periods: Ints, invited: int = -1) -> TrialOutcome:
        """A plan of a changed problem that seeks more cover in `periods`, using `invited`."""

    def with_work(self, changed: Problem, periods: Ints) -> Self:
        """The trials of a problem that has more work in `periods`."""


@dataclass(frozen=True)
class PeriodTrials:
    """`RemedyTrials` for the objectives that plan by period."""

    problem: Problem
    shifts: Shifts
    method: PeriodMethod
    run: Run

    @classmethod
    def of(cls, problem: Problem, shifts: Shifts, method: PeriodMethod, run: Run) -> Self:
        """Remedies are free to move people, and need not balance."""
        objective = COVER_ONLY if problem.objective == "balance" else problem.objective
        return cls(replace(problem, previous=None, objective=objective), shifts, method, run)

    @property
    def short(self) -> Floats:
        """[kind, period]: what the plan leaves open."""
        return self.problem.by_skill(self.problem.uncovered(self.shifts))

    @property
    def load(self) -> Floats:
        """[person, period]: hours worked, bookings included."""
        return self.problem.load(Shifts.joined([self.shifts, self.problem.bookings]))

    def as_met(self, changed: Problem) -> Problem:
        """No demand moves, so it is the problem itself."""
        return changed

    def with_work(self, changed: Problem, periods: Ints) -> Self:
        """The trials of a problem that has more work in `periods`."""
        return replace(self, problem=changed, shifts=self.tried(changed, periods).shifts)

    def tried(self, changed: Problem, periods: Ints, invited: int = -1) -> TrialOutcome:
        """A checked plan of the `changed` problem that differs only in the `periods`.

        The plan's shifts must still be possible there. Every step of the search includes the
        `invited` person.
        """
        work, effort = changed.work, self.method.settings.effort
        parts = [self.shifts.take(~np.isin(work.period[self.shifts.cell], periods))]
        steps = work_count(max(_STEPS // max(periods.size, 1), _FEWEST_STEPS), effort)
        for period in periods.tolist():
            sub = lay_out(changed, [period], self.shifts)
            relaxed, start = relax(sub, self.run), hours_on(sub, self.shifts)
            hours = self.method.search(sub, self.run).mend(sub, relaxed, start, invited, steps)
            open_question = score(sub, hours).shortfall > relaxed.bound.shortfall + DUST
            if open_question and len(sub.options) * periods.size <= _EXACT_OPTIONS:
                hours = improve_goal("shortfall", sub, hours, _NODES, self.run)[0]
            parts.append(shifts_on(sub, hours))
        shifts = Shifts.joined(parts)
        return TrialOutcome(changed.by_skill(check(changed, shifts).uncovered), shifts)


def with_bought_in(problem: Problem, bought_in: Floats) -> Problem:
    """The problem with these standard hours of each cell bought in."""
    return replace(problem, work=replace(problem.work, bought_in=bought_in))

"""Try a change to the firm: plan the short periods again under every rule, and check the plan."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.check import check
from consultplan.assignment.columns import DUST, Floats, Ints
from consultplan.assignment.input.problem import Problem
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


@dataclass(frozen=True)
class RemedyTrials:
    """The plan that remedies are measured against, and the means to plan it again."""

    problem: Problem
    shifts: Shifts
    method: PeriodMethod
    run: Run

    @property
    def short(self) -> Floats:
        """[skill, period]: what the plan leaves uncovered."""
        return self.problem.by_skill(self.problem.uncovered(self.shifts))

    def replanned(self, changed: Problem, periods: Ints, invited: int = -1) -> Shifts:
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
        check(changed, shifts)
        return shifts


def with_bought_in(problem: Problem, bought_in: Floats) -> Problem:
    """The problem with these standard hours of each cell bought in."""
    return replace(problem, work=replace(problem.work, bought_in=bought_in))

"""Everything that a run has found, before it is checked and put into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from consultplan.portfolio.input.problem import Problem
from consultplan.portfolio.robust.nominal import NominalSchedule
from consultplan.portfolio.robust.selection import ChosenPlans
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.search import WorstCase


class RiskAtBudget(NamedTuple):
    """The worst cases of the chosen plan and of the nominal one at one budget."""

    budget: float
    chosen: WorstCase
    nominal: WorstCase


class EventLosses(NamedTuple):
    """What each kind of event on one project loses, and whether its re-plans were the best."""

    project: int
    by_kind: Sequence[float]
    exact: bool


@dataclass(frozen=True)
class PortfolioFindings:
    """The plans of a run, with their bound, risks and simulated futures."""

    selection: ChosenPlans
    best_npv: NominalSchedule
    bound: float
    risk: Sequence[RiskAtBudget]
    losses: Sequence[EventLosses]
    futures: np.ndarray
    """Simulated NPVs: a row for each future, with the chosen plan's and the nominal plan's."""
    frontier: Sequence[ChosenPlans]
    rough: bool
    """The futures were met with rough re-plans."""

    @property
    def plan(self) -> PortfolioPlan:
        """The chosen plan."""
        return self.selection.chosen.plan

    @property
    def nominal(self) -> PortfolioPlan:
        """The plan with the best NPV."""
        return self.selection.nominal.plan

    @property
    def problem(self) -> Problem:
        """The problem that both plans solve."""
        return self.plan.problem

    @property
    def engine(self) -> str:
        """What found the chosen plan."""
        return self.best_npv.engine if self.plan.starts == self.best_npv.starts else "search"

    @property
    def differs(self) -> bool:
        """Whether the chosen plan is other than the nominal one."""
        return self.plan.starts != self.nominal.starts

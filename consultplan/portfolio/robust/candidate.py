"""A plan with its recipe and its worst case, and the order in which plans are preferred."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from consultplan.portfolio.input.luck import SLACK
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.search import WorstCase


class JudgedPlan(NamedTuple):
    """A plan, the recipe that made it, and the worst case found for it so far."""

    recipe: PlanRecipe
    plan: PortfolioPlan
    verdict: WorstCase

    @property
    def margin(self) -> float:
        """The difference in NPV that is put down to rounding."""
        return SLACK * max(abs(self.plan.npv), abs(self.verdict.value))

    def floor_to_beat(self, other: JudgedPlan) -> float:
        """A story worth less than this settles that `other` is better."""
        return other.verdict.value - 3 * max(self.margin, other.margin)

    def beats(self, other: JudgedPlan) -> bool:
        """A better worst case, then a better NPV with deals at their chances, then with all won.

        Of equals, the plan that earns sooner and pays later.
        """
        margin = max(self.margin, other.margin)
        for own, rival in zip(self._merits, other._merits, strict=True):
            if abs(gain := own - rival) > margin:
                return gain > 0
        return self._lateness < other._lateness - margin

    @property
    def _merits(self) -> tuple[float, float, float]:
        return self.verdict.value, self.plan.weighted_npv, self.plan.npv

    @property
    def _lateness(self) -> float:
        return sum(self.plan.problem.margins[j] * start for j, start in self.plan.starts.items())


def best_of(candidates: Iterable[JudgedPlan]) -> JudgedPlan:
    """The preferred plan; of equals, the first."""
    return reduce(lambda best, other: other if other.beats(best) else best, candidates)

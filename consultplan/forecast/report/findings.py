"""A forecast in memory, for its report and for whoever builds on it."""

from dataclasses import dataclass

import numpy as np

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.outcomes import Outcomes
from consultplan.forecast.replayer import Replayer, WonFutures
from consultplan.forecast.settings import Settings


@dataclass(frozen=True)
class Forecast:
    """The `detail` of forecast's `Result`."""

    problem: Problem
    settings: Settings
    replayer: Replayer
    """Plays variants of the problem under the luck that `outcomes` met."""
    outcomes: Outcomes
    won: list[WonFutures]

    @property
    def knows_pay(self) -> bool:
        """Somebody has a cost rate."""
        return not np.isnan(self.problem.firm.rates.cost).all()

    def by_month(self) -> dict[str, np.ndarray]:
        """Each figure as [month, future]. Pay and margin are NaN if nobody has a cost rate."""
        months, known = self.outcomes.months, 1.0 if self.knows_pay else np.nan
        return {
            "revenue": months.revenue,
            "revenue_signed": months.revenue_signed,
            "revenue_pipeline": months.revenue_pipeline,
            "pay": months.pay * known,
            "outside_cost": months.outside_cost,
            "late_cost": months.late_cost,
            "margin": months.margin * known,
            "utilisation": _over(months.hours, self._available[:, None]),
        }

    def in_all(self) -> dict[str, np.ndarray]:
        """The same figures for the whole calendar, as [future]."""
        totals = {name: figure.sum(axis=0) for name, figure in self.by_month().items()}
        hours = self.outcomes.months.hours.sum(axis=0)
        return totals | {"utilisation": _over(hours, self._available.sum())}

    @property
    def _available(self) -> np.ndarray:
        """[month]: employees' hours, shared between months as those worked are."""
        timeline = self.problem.timeline
        available = np.zeros(len(timeline.months))
        for period, hours in enumerate(self.problem.workforce.available):
            for month, share in timeline.month_shares(period).items():
                available[month] += share * hours
        return available


def _over(hours: np.ndarray, available: np.ndarray) -> np.ndarray:
    return hours / np.where(available > 0, available, np.nan)

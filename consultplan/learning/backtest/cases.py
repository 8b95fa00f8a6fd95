"""One fold's forecasts, made as the models make them, each beside what a spreadsheet would say."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from consultplan.firm.estimates.history import PastWork
from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.firm.estimates.work_left import beyond
from consultplan.learning.backtest.scores import CHANCES, Cases

RIVALS = {
    "tasks": "a table of past ratios by size",
    "projects": "typed ranges of ±25%",
    "months": "typed ranges of ±25%",
    "work left": "estimate less hours worked",
}
FUTURES = 400  # Puts a total's percentiles within about 1.5 points of their chance.
_ROWS_AT_ONCE = 2_000
_SIZE_BANDS, _ROWS_A_BAND = 5, 40
_TYPED_SD = 0.25 / 6**0.5  # Of a triangular range of ±25%, as a share of its estimate.


@dataclass(frozen=True)
class Vantage:
    """What was known at one moment."""

    known: PastWork
    lesson: OwnLesson
    generator: np.random.Generator

    def tasks(self, work: PastWork) -> Cases:
        """Each piece of work on its own."""
        curves, curve = self.lesson.curves(work.estimate, work.skill, work.project)
        ours, hours = curves.quantile(curve[:, None], CHANCES), work.estimate[:, None]
        return Cases(work.task, work.estimate, work.actual, ours * hours, self._table(work) * hours)

    def total(self, name: str, work: PastWork) -> Cases:
        """The sum of the work, by simulation from the copula."""
        curves, curve = self.lesson.curves(work.estimate, work.skill, work.project)
        (projects, project), (months, month) = (
            np.unique(labels, return_inverse=True) for labels in (work.project, work.month)
        )
        by_project, by_month, firm = (self._scores(n) for n in (projects.size, months.size, 1))
        sums = np.zeros(FUTURES)
        for rows in np.array_split(np.arange(len(work)), len(work) // _ROWS_AT_ONCE + 1):
            factors = by_project[project[rows]], by_month[month[rows]], firm
            levels = self.lesson.dependence.levels(self._scores(rows.size), *factors)
            sums += work.estimate[rows] @ curves.quantile(curve[rows, None], levels)
        estimate, actual = work.estimate.sum(keepdims=True), work.actual.sum(keepdims=True)
        scores = np.array([[NormalDist().inv_cdf(chance) for chance in CHANCES]])
        typed = estimate + scores * _TYPED_SD * np.linalg.norm(work.estimate)
        return Cases(np.array([name]), estimate, actual, np.quantile(sums, CHANCES)[None], typed)

    def work_left(self, work: PastWork, worked: np.ndarray) -> Cases:
        """What each open task still needs, after these hours."""
        curves, curve = self.lesson.curves(work.estimate, work.skill, work.project)
        ours = beyond(curves, curve, worked / work.estimate, CHANCES) * work.estimate[:, None]
        unused = np.maximum(work.estimate - worked, 0.0)[:, None].repeat(CHANCES.size, axis=1)
        return Cases(work.task, work.estimate, work.actual - worked, ours, unused)

    def _scores(self, rows: int) -> np.ndarray:
        return self.generator.standard_normal((rows, FUTURES))

    def _table(self, work: PastWork) -> np.ndarray:
        """Percentiles of all past ratios in each fifth of the sizes, or in fewer bands."""
        sizes, bands = self.known.estimate, np.clip(len(self.known) // _ROWS_A_BAND, 1, _SIZE_BANDS)
        edges = np.unique(np.quantile(sizes, np.arange(1, bands) / bands, method="lower"))
        edges = edges[edges < sizes.max()]
        band, ratio = np.searchsorted(edges, sizes), self.known.ratio
        table = np.array([np.quantile(ratio[band == b], CHANCES) for b in range(edges.size + 1)])
        return table[np.searchsorted(edges, work.estimate)]

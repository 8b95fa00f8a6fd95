"""The lesson of past estimates, laid on the rows of demand that are estimates themselves."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import InputError
from consultplan.firm.estimates.doubts import absurd, doubts_about, doubts_about_reach
from consultplan.firm.estimates.gathering import name_keys, plain_totals
from consultplan.firm.estimates.lesson import Lesson, OwnLesson
from consultplan.firm.estimates.typical import TypicalLesson
from consultplan.firm.estimates.work_left import beyond
from consultplan.firm.firm import Firm
from consultplan.firm.sizes.curves import LEVELS, QuantileCurves
from consultplan.firm.sizes.distributions import Distributions
from consultplan.firm.work.demand import Demand
from consultplan.wording import count


@dataclass(frozen=True)
class LearntRows:
    """Some rows of `firm.rows`, each with the distribution of its work left: `scale` × a curve."""

    rows: np.ndarray
    curves: QuantileCurves
    curve: np.ndarray
    scale: np.ndarray

    @property
    def mean(self) -> np.ndarray:
        """Hours left, by own row."""
        return self.scale * self.curves.mean[self.curve]

    @property
    def median(self) -> np.ndarray:
        """Hours left, by own row."""
        return self.scale * self.curves.quantile(self.curve, np.full(self.rows.size, 0.5))

    def drawn_in(self, demand: Demand) -> Demand:
        """The demand with these rows' packages ahead made random, at the means that they have."""
        own = np.minimum(np.searchsorted(self.rows, demand.row), self.rows.size - 1)
        chosen = (self.rows[own] == demand.row) & (demand.period >= 0)
        learnt = Distributions.learnt(self.curves, self.curve[own], demand.size.mean)
        return replace(demand, size=demand.size.unless(chosen, learnt))


def learn_work_left(firm: Firm, left: np.ndarray, spread: str) -> tuple[Lesson, LearntRows] | None:
    """The rows that history speaks for, under this `--spread`; None if there are none.

    A command that draws no ranges plans work as it was sold, and learns only how much is left of
    what has begun.
    """
    progress, drawn = firm.progress, spread != "typed"
    begun = (progress.logged > 0) & ~firm.projects.unsigned[firm.rows.project]
    ahead = np.isin(np.arange(len(firm.rows)), firm.demand.row[firm.demand.period >= 0])
    is_open = plain_totals(firm) & np.isnan(firm.rows.remaining) & ((left > 0) | (begun & ahead))
    rows = np.flatnonzero(is_open & (begun | drawn))
    if not rows.size or (lesson := _lesson(firm, spread, rows)) is None:
        return None
    # Past periods that went to plan took what they were to take, and leave the rest an estimate.
    logged = np.where(begun, progress.logged, 0.0)
    estimate = np.where(left > 0, logged + left, progress.planned - progress.assumed)[rows]
    used = logged[rows] / estimate
    skill = name_keys(firm.skills)[firm.rows.kind[rows]]
    project = name_keys(firm.projects.names)[firm.rows.project[rows]]
    curves, curve = lesson.curves(estimate, skill, project)
    under_way = np.flatnonzero(used > 0)
    knots = np.vstack([curves.knots, beyond(curves, curve[under_way], used[under_way], LEVELS)])
    curve[under_way] = len(curves) + np.arange(under_way.size)
    return lesson, LearntRows(rows, QuantileCurves(knots), curve, estimate)


def _lesson(firm: Firm, spread: str, rows: np.ndarray) -> Lesson | None:
    past, instance = firm.history, firm.source
    if spread == "typical":
        return TypicalLesson()
    if not len(past):
        return None
    for doubt in (*doubts_about(past), *doubts_about_reach(past, firm.progress.planned[rows])):
        instance.note(doubt)
    if absurd(past):
        return None if spread == "typed" else TypicalLesson()
    learnt = "work left" if spread == "typed" else "range"
    instance.note(
        f"the {learnt} of {count(rows.size, 'total')} is learnt from "
        f"{count(len(past), 'piece')} of finished work; see `consultplan learn`"
    )
    return OwnLesson.fit(past)


def explain_ranges(firm: Firm, spread: str, asked: bool) -> None:
    """For a command that draws ranges: say so if none was learnt. `asked` is for a given flag."""
    if firm.lesson is not None or spread == "typed":
        return
    if spread == "learnt" and not len(firm.history):
        if asked:
            raise InputError("--spread learnt needs finished work: give an `estimates` table")
        if plain_totals(firm).any():
            firm.source.note(
                "plain totals count as certain, so ranges are only as good as what was typed. "
                "Give past `estimates`, or try --spread typical"
            )
        elif firm.demand.size.random.any():
            firm.source.note(
                "ranges are only as good as what was typed. Plain totals can learn theirs from "
                "past `estimates`, or take those of other firms with --spread typical"
            )
    elif asked:
        firm.source.warn(
            f"--spread {spread} has no effect: no row of `demand` is an open, plain total"
        )

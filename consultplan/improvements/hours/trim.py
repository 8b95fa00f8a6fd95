"""Out-of-sample calibration: cut a plan back until it keeps its risk on a second sample.

A search flatters its plan on the scenarios that it saw, so new ones set the final amount. The cut
is one number, in standard deviations of load, found by doubling and then bisection.
"""

import math
from dataclasses import dataclass

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.improvements.full_price import FullPriceWork
from consultplan.improvements.hours.risk_group import RiskGroup

FIRST_CUT = 0.04
"""Starting small brackets a nearly safe plan in one test."""
HALVINGS = 4
"""Finds the cut to a sixteenth of its bracket, erring on the safe side."""
PROTECTED_SLACK = 0.001
"""The risk that may be added to a horizon already over it, so one freak draw cannot stop sales."""


def trimmed(cover: Cover, group: RiskGroup, plan: np.ndarray, work: FullPriceWork) -> np.ndarray:
    """Cut the plan until it overbooks no more of these scenarios than the group has spare.

    Each skill group loses hours in proportion to its spread of load, so sure hours stay whole.
    """
    by_period = zip(group.periods, plan, strict=True)
    loss = np.array([_loss(cover, work.loads[period], sold) for period, sold in by_period])
    if not loss.any():
        return plan
    trial = _TrialCut(cover, group, work, plan, loss)
    cut, added = _least_cut(trial)
    # This sample has luck of its own. A little more buys about one standard error of safety,
    # unless the risk lies wholly in deals that so few hours do not make room for.
    margin = 1.5 / math.sqrt(work.scenarios)
    near_limit = added.size > group.spare - math.sqrt(group.spare)
    if near_limit and not trial.overbooked(cut + margin, added).all():
        cut += margin
    return trial.after(cut)


@dataclass(frozen=True)
class _TrialCut:
    cover: Cover
    group: RiskGroup
    work: FullPriceWork
    plan: np.ndarray
    loss: np.ndarray

    def after(self, cut: float) -> np.ndarray:
        return (self.plan - cut * self.loss).clip(min=0.0)

    def overbooked(self, cut: float, among: np.ndarray) -> np.ndarray:
        periods, loads = self.group.periods, self.work.loads
        return self.cover.overbooked_in_any(periods, loads, self.after(cut), among)

    def added(self) -> np.ndarray:
        """The scenarios that the uncut plan overbooks, and that did not count already."""
        live = np.flatnonzero(self.group.live(self.work))
        return live[self.overbooked(0.0, live)]

    def protected(self) -> np.ndarray:
        return (self.work.overbooked.sum(axis=0) == 0) & self.group.protected.any()


def _least_cut(trial: _TrialCut) -> tuple[float, np.ndarray]:
    """By bisection, which tests only the scenarios that change sides between its two ends."""
    doubtful, protected = trial.added(), trial.protected()

    def allowed(added: np.ndarray) -> bool:
        exposed = protected[added].sum() / protected.size
        return added.size <= trial.group.spare and exposed <= PROTECTED_SLACK

    if allowed(doubtful):
        return 0.0, doubtful
    cuts = trial.loss > 0
    too_little, enough = 0.0, float((trial.plan[cuts] / trial.loss[cuts]).max())
    lost, halvings = doubtful[:0], 0
    while halvings < HALVINGS:
        middle = (too_little + enough) / 2
        cut = min(max(2 * too_little, FIRST_CUT), middle)
        halvings += cut == middle
        over = trial.overbooked(cut, doubtful)
        if allowed(np.r_[lost, doubtful[over]]):
            enough, lost, doubtful = cut, np.r_[lost, doubtful[over]], doubtful[~over]
        else:
            too_little, doubtful = cut, doubtful[over]
    return enough, lost


def _loss(cover: Cover, loads: np.ndarray, sold: np.ndarray) -> np.ndarray:
    """The hours that a cut of 1 takes from each skill."""
    share = sold / np.maximum(cover.group_totals(sold), 1e-9)
    return share * np.sqrt(cover.group_totals(cover.spread(loads) ** 2))

"""A search flatters its plan on the scenarios that it saw, so new ones set the final amount."""

import numpy as np

from consultplan.improvements.cover import Cover
from consultplan.improvements.stretch import Stretch

FIRST_CUT = 0.02
HALVINGS = 5
PROTECTED_SLACK = 0.001


def trimmed(cover: Cover, stretch: Stretch, plan: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """Cut the plan until it overbooks no more of these scenarios than the stretch has spare.

    Each team gives up hours in proportion to the spread of its load, so sure hours stay whole.
    """
    loss = np.array(
        [
            _loss(cover, loads[period], sold)
            for period, sold in zip(stretch.periods, plan, strict=True)
        ]
    )
    if not loss.any():
        return plan

    def after(cut: float) -> np.ndarray:
        return (plan - cut * loss).clip(min=0.0)

    def overbooked(sold: np.ndarray, among: np.ndarray) -> np.ndarray:
        return cover.overbooked_in_any(stretch.periods, loads, sold, among)

    # Only scenarios that change sides between the two cuts tried need another test.
    doubtful = np.arange(loads.shape[2])
    doubtful = doubtful[overbooked(plan, doubtful)]
    doubtful = doubtful[~overbooked(0 * plan, doubtful)]
    protected = np.zeros(loads.shape[2], dtype=bool)
    if stretch.protected.any():
        protected[cover.by_period(loads).sum(axis=0) == 0] = True
    if _within(stretch, doubtful, protected):
        return plan
    everything = float((plan[loss > 0] / loss[loss > 0]).max())
    lost, too_little, enough, halvings = doubtful[:0], 0.0, everything, 0
    while halvings < HALVINGS:
        cut = min(max(4 * too_little, FIRST_CUT), (too_little + enough) / 2)
        halvings += cut == (too_little + enough) / 2
        over = overbooked(after(cut), doubtful)
        if _within(stretch, np.r_[lost, doubtful[over]], protected):
            enough, lost, doubtful = cut, np.r_[lost, doubtful[over]], doubtful[~over]
        else:
            too_little, doubtful = cut, doubtful[over]
    return after(enough)


def _loss(cover: Cover, loads: np.ndarray, sold: np.ndarray) -> np.ndarray:
    """The hours that a cut of 1 takes from each skill."""
    share = sold / np.maximum(cover.team_totals(sold), 1e-9)
    return share * np.sqrt(cover.team_totals(cover.spread(loads) ** 2))


def _within(stretch: Stretch, added: np.ndarray, protected: np.ndarray) -> bool:
    return (
        added.size <= stretch.spare and protected[added].sum() <= PROTECTED_SLACK * protected.size
    )

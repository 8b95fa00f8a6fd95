"""Histories that would give false confidence, and what to tell the user of each."""

from collections.abc import Iterator

import numpy as np

from consultplan.firm.estimates.history import PastWork
from consultplan.firm.estimates.ratios import MOST_RATIO
from consultplan.notes import WarningNote
from consultplan.wording import amount, count

THIN = 30
_MOST_MEDIAN = 5.0  # Estimates in days beside actuals in hours are out by 7 or 8.
_ALIKE_WITHIN, _ALIKE_SHARE = 0.01, 0.9  # On the public sets, at most 44% are alike.
_BEYOND = 3.0


def all_alike(past: PastWork) -> bool:
    """Nearly every actual is the same multiple of its estimate, as when it was copied."""
    logs = np.log(past.ratio)
    return bool((np.abs(logs - np.median(logs)) <= _ALIKE_WITHIN).mean() >= _ALIKE_SHARE)


def absurd(past: PastWork) -> bool:
    """The usual actual is so far from its estimate that the two cannot be in one unit."""
    return bool(abs(np.median(np.log(past.ratio))) > np.log(_MOST_MEDIAN))


def doubts_about(past: PastWork) -> Iterator[str]:
    """Notes and warnings on a history of at least one row."""
    usual = f"{np.median(past.ratio):.3g} times"
    if absurd(past):
        yield WarningNote(
            f"finished work usually took {usual} its estimate, so the two are hardly in one unit "
            "and nothing is learnt from them. Give both in hours, or name the unit in the header"
        )
        return
    if len(past) < THIN:
        pieces = count(len(past), "piece")
        yield WarningNote(
            f"there is little to learn from ({pieces} of finished work), so ranges are wide"
        )
    elif all_alike(past):
        yield WarningNote(
            f"nearly all finished work took exactly {usual} its estimate, as if the hours were "
            "copied and not measured, so ranges are kept wide"
        )
    if (wild := np.abs(np.log(past.ratio)) > np.log(MOST_RATIO)).any():
        worst = past[[np.abs(np.log(past.ratio)).argmax()]]
        yield (
            f"a miss counts as {MOST_RATIO:g} times at most, which cuts "
            f"{count(int(wild.sum()), 'past estimate')}; the worst took "
            f"{amount(worst.actual[0])} hours for {amount(worst.estimate[0])}"
        )


def doubts_about_reach(past: PastWork, estimate: np.ndarray) -> Iterator[str]:
    """A warning if work ahead is far larger than anything that has been finished."""
    if (larger := int((estimate > _BEYOND * past.estimate.max()).sum())) and not absurd(past):
        yield WarningNote(
            f"no finished work was estimated above {amount(past.estimate.max())} hours, so the "
            f"range of {count(larger, 'much larger row')} of `demand` rests on smaller work"
        )

"""All that is learnt from finished work, in one piece that forecasts and back-tests share."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from consultplan.firm.estimates.dependence import DRIFT, USUAL_MONTH, USUAL_PROJECT, Dependence
from consultplan.firm.estimates.doubts import all_alike
from consultplan.firm.estimates.effects import MOST_SHARE, GroupEffects
from consultplan.firm.estimates.history import PastWork
from consultplan.firm.estimates.ratios import PRIOR_TASKS, RatioModel
from consultplan.firm.sizes.curves import SCORES, QuantileCurves

# Habits change, so a long history is cut to its latest part: this share, within these counts.
RECENT_SHARE, FEWEST_RECENT, MOST_RECENT = 0.4, 1_500, 50_000
_USUAL_SKILL = 0.02
_LEAST_OWN_VARIANCE = 0.3
_SHIFT_STEP = 0.02  # Of the normal score. Rows that lean alike share a curve.


class Lesson(Protocol):
    """What a forecast needs to know of past estimates."""

    @property
    def dependence(self) -> Dependence:
        """How rows' overruns go together."""

    def curves(
        self, estimate: np.ndarray, skill: np.ndarray, project: np.ndarray
    ) -> tuple[QuantileCurves, np.ndarray]:
        """Distributions of actual ÷ estimate, and which of them each piece of work has."""


@dataclass(frozen=True)
class OwnLesson:
    """The `Lesson` of the firm's own history."""

    ratios: RatioModel
    skills: GroupEffects
    projects: GroupEffects
    dependence: Dependence

    @classmethod
    def fit(cls, past: PastWork) -> "OwnLesson":
        """From at least one piece of finished work."""
        past = _recent(past)
        # Actuals that only repeat their estimates say nothing of the spread.
        prior = max(len(past), PRIOR_TASKS) if all_alike(past) else PRIOR_TASKS
        ratios = RatioModel.fit(past.estimate, past.actual, prior)
        scores = _normal_scores(past, ratios)
        skills = GroupEffects.fit(scores, past.skill, _USUAL_SKILL)
        scores = scores - skills.of(past.skill)[0]
        projects = GroupEffects.fit(scores, past.project, USUAL_PROJECT)
        month = np.where(np.isnat(past.month), "", past.month.astype(int).astype(str))
        months = GroupEffects.fit(scores, month, USUAL_MONTH)
        unknown = DRIFT + projects.share / max(projects.names.size, 1) + 1 / len(past)
        dependence = Dependence(projects.share, months.share, min(unknown, MOST_SHARE))
        return cls(ratios, skills, projects, dependence)

    def curves(
        self, estimate: np.ndarray, skill: np.ndarray, project: np.ndarray
    ) -> tuple[QuantileCurves, np.ndarray]:
        """The ratios for each size, leaning as the skill and the project have."""
        from scipy.special import ndtr

        by_size, size = self.ratios.curves(estimate)
        shift, explained = np.add(self.skills.of(skill), self.projects.of(project))
        spread = np.sqrt(np.maximum(1 - explained, _LEAST_OWN_VARIANCE))
        steps = np.round(np.column_stack([shift, spread]) / _SHIFT_STEP).astype(int)
        key = (size * 1024 + steps[:, 0] + 512) * 64 + steps[:, 1]
        _, first, curve = np.unique(key, return_index=True, return_inverse=True)
        shift, spread = (steps[first] * _SHIFT_STEP).T[:, :, None]
        return QuantileCurves(
            by_size.quantile(size[first, None], ndtr(shift + spread * SCORES))
        ), curve


def _recent(past: PastWork) -> PastWork:
    kept = int(np.clip(RECENT_SHARE * len(past), FEWEST_RECENT, MOST_RECENT))
    if len(past) <= kept:
        return past
    # Undated rows count as the oldest; among themselves, the lower in the table the later.
    return past[np.argsort(past.known.astype(np.int64), kind="stable")[-kept:]]


def _normal_scores(past: PastWork, ratios: RatioModel) -> np.ndarray:
    """Where each ratio stands among those of its size. A tie stands in the middle of its rank."""
    from scipy.special import ndtri

    curves, curve = ratios.curves(past.estimate)
    above = sum(curves.survival(curve, past.ratio * nudge) for nudge in (1 - 1e-6, 1 + 1e-6)) / 2
    return ndtri(np.clip(1 - above, 1e-3, 1 - 1e-3))

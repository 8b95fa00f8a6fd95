"""Whether the firm's qualified people can cover a load, with nobody counted twice.

The question splits over the connected components of the graph of people and skills.
"""

from collections.abc import Sequence

import numpy as np

from consultplan.firm.coverage.skill_group import SkillGroup
from consultplan.solver import Run


class Cover:
    """The firm as skill groups that share nobody.

    `efficiency` is people × skills, and `hours` is people × periods. One period's loads are
    standard hours, as skills × scenarios.
    """

    def __init__(self, efficiency: np.ndarray, hours: np.ndarray, run: Run) -> None:
        self.skills, self._run = efficiency.shape[1], run
        self.groups = []
        for skills in _linked_skills(efficiency > 0):
            people = efficiency[:, skills].any(axis=1)
            self.groups.append(SkillGroup(skills, efficiency[people][:, skills], hours[people]))
        self.sharing_groups = [group for group in self.groups if group.shares_people]

    def overbooked(
        self, period: int, loads: np.ndarray, sold: np.ndarray | None = None
    ) -> np.ndarray:
        """For each scenario, whether some of its load, with the hours `sold`, must go uncovered."""
        self._run.require_time()
        if sold is not None:
            loads = loads + sold[:, None]
        over = np.zeros(loads.shape[1], dtype=bool)
        for group in self.groups:
            over |= group.overbooked(period, loads[group.skills], self._run)
        return over

    def shortage(self, period: int, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The fewest hours left uncovered, and the prices that prove it, as skills × scenarios."""
        self._run.require_time()
        lacking, prices = np.empty(loads.shape), np.empty(loads.shape)
        for group in self.groups:
            found = group.shortage(period, loads[group.skills], self._run)
            lacking[group.skills], prices[group.skills] = found
        return lacking, prices

    def overbooked_in_any(
        self, periods: Sequence[int], loads: np.ndarray, plan: np.ndarray, among: np.ndarray
    ) -> np.ndarray:
        """For the scenarios `among`, whether selling `plan` overbooks any of its `periods`."""
        over = np.zeros(among.size, dtype=bool)
        for period, sold in zip(periods, plan, strict=True):
            over[~over] = self.overbooked(period, loads[period][:, among[~over]], sold)
        return over

    def first_prices(self) -> np.ndarray:
        """Price lists to start from: each skill alone, and each group's skills together."""
        return np.vstack([self._widened(group, group.first_prices) for group in self.groups])

    def prices_against(self, period: int, loads: np.ndarray) -> np.ndarray:
        """Price lists that prove these loads overbooked, one for each group that falls short."""
        found = [np.empty((0, self.skills))]
        for group in self.sharing_groups:
            prices = group.shortage(period, loads[group.skills], self._run)[1].T.round(12)
            found.append(self._widened(group, prices[prices.any(axis=1)]))
        return np.vstack(found)

    def worth(self, period: int, prices: np.ndarray) -> np.ndarray:
        """The most that everyone's time in a period can earn, under each row of `prices`."""
        return np.sum(
            [group.worth(prices[:, group.skills])[:, period] for group in self.groups], axis=0
        )

    def spread(self, loads: np.ndarray) -> np.ndarray:
        """For each skill, the typical standard deviation of the loads in its group."""
        variance = (loads - loads[:, :1]).var(axis=1)  # Shifted, so that a fixed load gives 0.
        sizes = self.group_totals(np.ones(self.skills))
        return np.sqrt(self.group_totals(variance) / sizes)

    def group_totals(self, by_skill: np.ndarray) -> np.ndarray:
        """For each skill, the sum over the skills of its group."""
        totals = np.empty(self.skills)
        for group in self.groups:
            totals[group.skills] = by_skill[group.skills].sum()
        return totals

    def scarcest_skill(self, period: int, load: np.ndarray) -> int:
        """Of the skills in which an hour more would help in full, the one lacking most; or -1."""
        short, prices = (part[:, 0] for part in self.shortage(period, load[:, None]))
        lacking = np.zeros(self.skills)
        for group in self.groups:
            own = group.skills
            # What everyone who has the skill could give, if they did nothing else.
            beyond_all = load[own] - group.limits[: own.size, period]
            lacking[own[np.lexsort((beyond_all, prices[own].round(9)))[-1]]] = short[own].sum()
        return int(lacking.argmax()) if lacking.any() else -1

    def _widened(self, group: SkillGroup, prices: np.ndarray) -> np.ndarray:
        wide = np.zeros((len(prices), self.skills))
        wide[:, group.skills] = prices
        return wide


def _linked_skills(able: np.ndarray) -> list[np.ndarray]:
    """Connected components: sets of skills joined by people who have several."""
    labels = np.arange(able.shape[1])
    for skills in np.unique(able[able.sum(axis=1) > 1], axis=0):
        labels[np.isin(labels, labels[skills])] = labels[skills].min()
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]

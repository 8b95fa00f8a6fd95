"""Whether the firm's qualified people can cover a load, with nobody counted twice."""

from collections.abc import Sequence

import numpy as np

from consultplan.improvements.team import Team
from consultplan.solver import Run

RANKING_ROUNDS, SOLVED_A_ROUND = 4, 16


class Cover:
    """The firm as teams that share nobody. Loads are skills × scenarios, in one period."""

    def __init__(self, efficiency: np.ndarray, hours: np.ndarray, run: Run) -> None:
        self.skills, self._run = efficiency.shape[1], run
        self.teams = []
        for skills in _linked_skills(efficiency > 0):
            people = efficiency[:, skills].any(axis=1)
            self.teams.append(Team(skills, efficiency[people][:, skills], hours[people]))
        self.sharing_teams = [team for team in self.teams if team.shares_people]

    def overbooked(
        self, period: int, loads: np.ndarray, sold: np.ndarray | None = None
    ) -> np.ndarray:
        """For each scenario, whether some of its load, with the hours `sold`, must go uncovered."""
        self._run.require_time()
        if sold is not None:
            loads = loads + sold[:, None]
        over = np.zeros(loads.shape[1], dtype=bool)
        for team in self.teams:
            over |= team.overbooked(period, loads[team.skills], self._run)
        return over

    def by_period(self, loads: np.ndarray) -> np.ndarray:
        """Periods × scenarios: which are overbooked with nothing sold."""
        return np.array([self.overbooked(period, part) for period, part in enumerate(loads)])

    def overbooked_in_any(
        self, periods: Sequence[int], loads: np.ndarray, plan: np.ndarray, among: np.ndarray
    ) -> np.ndarray:
        """For the scenarios `among` a whole sample, with a row of `plan` for each period."""
        over = np.zeros(among.size, dtype=bool)
        for period, sold in zip(periods, plan, strict=True):
            over[~over] = self.overbooked(period, loads[period][:, among[~over]], sold)
        return over

    def first_prices(self) -> np.ndarray:
        """Each skill alone, and each team's skills together."""
        return np.vstack([self._widened(team, team.first_prices) for team in self.teams])

    def prices_against(self, period: int, loads: np.ndarray) -> np.ndarray:
        """Price lists that prove these loads overbooked, one for each team that falls short."""
        found = [np.empty((0, self.skills))]
        for team in self.sharing_teams:
            for load in loads[team.skills].T:
                hours, prices = team.shortfall(period, load)
                if hours > team.tolerance:
                    found.append(self._widened(team, prices[None]))
        return np.vstack(found)

    def worth(self, period: int, prices: np.ndarray) -> np.ndarray:
        return np.sum(
            [team.worth(prices[:, team.skills])[:, period] for team in self.teams], axis=0
        )

    def spread(self, loads: np.ndarray) -> np.ndarray:
        """For each skill, the typical standard deviation of the loads in its team."""
        variance = (loads - loads[:, :1]).var(axis=1)  # Shifted, so that a fixed load gives 0.
        sizes = self.team_totals(np.ones(self.skills))
        return np.sqrt(self.team_totals(variance) / sizes)

    def team_totals(self, by_skill: np.ndarray) -> np.ndarray:
        """For each skill, the sum over the skills of its team."""
        totals = np.empty(self.skills)
        for team in self.teams:
            totals[team.skills] = by_skill[team.skills].sum()
        return totals

    def ranked_shortfall(self, period: int, loads: np.ndarray, rank: int) -> tuple[float, int]:
        """The hours uncovered in the scenario with `rank` worse ones, and the skill most short.

        Cached prices give the ranking, and LPs correct it around the rank that matters.
        """
        least = np.zeros((len(self.teams), loads.shape[1]))
        solved = np.zeros(loads.shape[1], dtype=bool)
        for _ in range(RANKING_ROUNDS):
            for bounds, team in zip(least, self.teams, strict=True):
                np.maximum(bounds, team.least_shortfall(period, loads[team.skills]), out=bounds)
            below = np.argsort(-least.sum(axis=0), kind="stable")[rank:]
            for scenario in below[~solved[below]][:SOLVED_A_ROUND].tolist():
                load, solved[scenario] = loads[:, scenario], True
                least[:, scenario] = [t.shortfall(period, load[t.skills])[0] for t in self.teams]
        worst = np.argsort(-least.sum(axis=0), kind="stable")[: rank + 1]
        typical = loads[:, worst].mean(axis=1)
        return float(least[:, worst[-1]].sum()), self._scarcest_skill(period, typical)

    def _scarcest_skill(self, period: int, load: np.ndarray) -> int:
        """Of the skills in which an extra hour would help in full, the one that lacks most."""
        lacking = np.zeros(self.skills)
        for team in self.teams:
            hours, prices = team.shortfall(period, load[team.skills])
            beyond_own = load[team.skills] - team.own[period]
            lacking[team.skills[np.lexsort((beyond_own, prices))[-1]]] = hours
        return int(lacking.argmax())

    def _widened(self, team: Team, prices: np.ndarray) -> np.ndarray:
        wide = np.zeros((len(prices), self.skills))
        wide[:, team.skills] = prices
        return wide


def _linked_skills(able: np.ndarray) -> list[np.ndarray]:
    """Sets of skills joined by people who have several."""
    labels = np.arange(able.shape[1])
    for skills in np.unique(able[able.sum(axis=1) > 1], axis=0):
        labels[np.isin(labels, labels[skills])] = labels[skills].min()
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]

"""The columns of the offers MILP: each offer at each start that is worth considering."""

from dataclasses import dataclass

import numpy as np

from consultplan.improvements.hours.period_limits import SLACK
from consultplan.improvements.hours.risk_group import RiskGroup
from consultplan.improvements.input.problem import Problem


@dataclass(frozen=True)
class OfferOptions:
    """Each offer at each start that it could have if it were the only one sold."""

    shape: tuple[int, int]
    offer: np.ndarray
    start: np.ndarray
    end: np.ndarray
    """The period after its last."""
    skill: np.ndarray
    hours: np.ndarray
    price: np.ndarray

    @classmethod
    def of(cls, problem: Problem, groups: list[RiskGroup]) -> "OfferOptions":
        """List the options, leaving out unpaid offers and starts that pass a ceiling alone."""
        assert problem.offers is not None
        offers, most = problem.offers, np.zeros(problem.shape)
        for room in (room for group in groups for room in group.rooms):
            most[room.period] = room.most_of_each() + SLACK
        pairs = [
            (offer, start)
            for offer in np.flatnonzero(offers.price > 0)
            for start in range(offers.earliest[offer], offers.latest[offer] + 1)
            if most[start : start + offers.duration[offer], offers.skill[offer]].min()
            >= offers.hours[offer]
        ]
        offer, start = np.array(pairs, dtype=int).reshape(-1, 2).T
        details = offers.skill[offer], offers.hours[offer], offers.price[offer]
        return cls(problem.shape, offer, start, start + offers.duration[offer], *details)

    def __len__(self) -> int:
        return self.offer.size

    @property
    def total_price(self) -> float:
        """The revenue if every offer with an option were sold, which bounds any choice."""
        return float(self.price[np.unique(self.offer, return_index=True)[1]].sum())

    def span(self, option: int) -> range:
        """The periods in which an option runs."""
        return range(self.start[option], self.end[option])

    def alike(self, option: int, periods: list[int]) -> np.ndarray:
        """The starts of the same offer that run in each of these periods in which this one does."""
        shared = np.intersect1d(self.span(option), periods)
        covers = (self.start <= shared[0]) & (self.end > shared[-1])
        return np.flatnonzero(covers & (self.offer == self.offer[option]))

    def hours_taken(self, shares: np.ndarray) -> np.ndarray:
        """Periods × skills, if this share of each option is sold."""
        hours = np.zeros(self.shape)
        for option in np.flatnonzero(shares > 0).tolist():
            hours[self.span(option), self.skill[option]] += shares[option] * self.hours[option]
        return hours

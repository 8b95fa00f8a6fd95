"""The plain model: the paper's scenario programme, as a textbook would write it.

    min  (d1 + Σ d2_t) / ε − Σ sell_tk
         Σ_k work_pkts ≤ hours_pt                                    each person, period, scenario
         Σ_p efficiency_pk work_pkts + short_kts ≥ load_kts + sell_tk    each skill, likewise
         Σ_k short_kts ≤ d2_t
         mean utilisation + d1 ≥ target

People with one skill need no variables, so for one pool the rows are the paper's own:
`sell + load − d2 ≤ capacity`. Risk comes first: d2 is 0 in a period that sells. With offers, the
hours sold are those of the offers chosen, and revenue takes the place of the objective.

The solver gets every scenario and no starting plan. A programme too large for that is solved by
row generation: scenarios that the last answer overbooks are added until there are none.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.coverage.cover import Cover
from consultplan.firm.coverage.skill_group import distinct
from consultplan.firm.coverage.supply import add_supply
from consultplan.improvements.input.problem import Offers, Problem
from consultplan.improvements.offers.choose import OfferChoice
from consultplan.improvements.plan import HoursFound
from consultplan.solver import Model, Run, Solution

EPSILON = 1e-4
"""Rewards selling beyond the utilisation target, too little to outweigh an hour of overload."""
MOST_WHOLE = 30_000
"""Rows and variables that CBC solves in a second or two. Firm X has 13,400."""
ADDED_A_ROUND = 8
"""Scenarios added to a period at a time, the most overbooked first."""

Scenarios = dict[int, np.ndarray]
"""By period, the scenarios that a model holds."""


@dataclass(frozen=True)
class ScenarioProgramme:
    """Sell the most that overbooks none of the scenarios in `loads`."""

    problem: Problem
    cover: Cover
    loads: np.ndarray
    """Periods × skills × scenarios."""
    sells: np.ndarray
    """Periods × skills: where hours may be sold."""
    wanted: float
    """The mean utilisation that selling would have to add to meet the target."""
    preference: np.ndarray
    """The weight of an hour of each skill: 1, and a little more to break ties."""

    @cached_property
    def fits_whole(self) -> bool:
        """Whether it is small enough to be written with all its scenarios."""
        groups, skills = self.cover.sharing_groups, self.cover.skills
        shared = sum(np.count_nonzero(g.efficiency) + len(g.efficiency) for g in groups)
        each = shared + (2 * skills + 1 if skills > 1 else 1)
        return int(each) * sum(kept.size for kept in self.every_scenario().values()) <= MOST_WHOLE

    def every_scenario(self) -> Scenarios:
        """All of them, with equal ones written once."""
        return {period: distinct(loads)[0] for period, loads in enumerate(self.loads)}

    def hours(self, run: Run) -> tuple[HoursFound, Scenarios] | None:
        """The most hours and the scenarios that it took, or None if the solver finds no plan."""
        kept = self._first_scenarios()
        apart = self.cover.sharing_groups and not self.fits_whole
        parts = [{t: kept[t]} for t in kept if self.sells[t].any()] if apart else [kept]
        hours, engine = np.zeros(self.problem.shape), "search"
        for solution, sold, needed in run.map(lambda part: self._solve(part, None, 0, run), parts):
            if solution.status != "optimal":
                return None
            hours, engine, kept = hours + sold, solution.engine, kept | needed
        return HoursFound(hours, hours.sum(), engine), kept

    def offers(self, offers: Offers, gap: float, run: Run) -> OfferChoice | None:
        """The offers that earn most, or None if the solver finds no plan."""
        solution, _, kept = self._solve(self._first_scenarios(), offers, gap, run)
        if not solution.found:
            return None
        offer, start = _starts(offers)
        chosen = solution.values[solution.values.size - offer.size :] > 0.5
        starts = dict(zip(offer[chosen].tolist(), start[chosen].tolist(), strict=True))
        bound = min(solution.bound, offers.price.sum())
        return OfferChoice(starts, bound, self.model(kept, offers), solution.engine)

    def model(self, kept: Scenarios, offers: Offers | None = None) -> Model:
        """The programme on these scenarios. Its first variables are the hours sold."""
        model, periods = Model("improvements"), len(self.loads)
        may_sell = self.sells & np.isin(np.arange(periods), list(kept))[:, None]
        reward, penalty = (0.0, 0.0) if offers else (self.preference, 1 / EPSILON)
        sell = model.variables("sell", may_sell.shape, 0.0, np.where(may_sell, np.inf, 0), -reward)
        d1 = model.variables("d1", 1, cost=penalty)
        d2 = model.variables("d2", periods, 0.0, np.where(may_sell.any(axis=1), 0, np.inf), penalty)
        utilised = model.rows("utilised", 1, ">=", self.wanted)
        model.add(utilised, sell, self.problem.mean_utilisation(np.eye(periods))[:, None])
        model.add(utilised, d1)
        for period, scenarios in kept.items():
            self._add_cover(model, period, scenarios, sell[period], d2[period])
        if offers:
            _add_offers(model, offers, sell)
        return model

    def _add_cover(
        self, model: Model, period: int, scenarios: np.ndarray, sell: np.ndarray, d2: int
    ) -> None:
        free = -self.loads[period][:, scenarios]
        for group in self.cover.groups:
            free[group.skills] += group.own[period][:, None]
        covered = model.rows("covered", free.shape, "<=", free)
        model.add(covered, sell[:, None])
        for group in self.cover.sharing_groups:
            hours = np.repeat(group.shared[:, [period]], scenarios.size, axis=1)
            add_supply(model, group.efficiency, hours).deliver(model, covered[group.skills], -1.0)
        if sell.size == 1:
            model.add(covered, d2, -1.0)
            return
        short = model.variables("short", free.shape)
        overload = model.rows("overload", scenarios.size, "<=", 0.0)
        model.add(covered, short, -1.0)
        model.add(overload, short)
        model.add(overload, d2, -1.0)

    def _first_scenarios(self) -> Scenarios:
        if self.fits_whole:
            return self.every_scenario()
        heaviest = np.c_[self.loads.argmax(axis=2), self.loads.sum(axis=1).argmax(axis=1)]
        return dict(enumerate(map(np.unique, heaviest)))

    def _solve(
        self, kept: Scenarios, offers: Offers | None, gap: float, run: Run
    ) -> tuple[Solution, np.ndarray, Scenarios]:
        while True:
            solution = run.optimise(self.model(kept, offers), gap)
            if not solution.found:
                if solution.status == "unknown":
                    raise OutOfTime
                return solution, np.empty(0), kept
            sold = solution.values[: self.sells.size].reshape(self.sells.shape)
            missed = {t: self._missed(t, sold[t], kept[t]) for t in kept if sold[t].any()}
            if not any(scenarios.size for scenarios in missed.values()):
                return solution, sold, kept
            kept = kept | {t: np.r_[kept[t], scenarios] for t, scenarios in missed.items()}

    def _missed(self, period: int, sold: np.ndarray, known: np.ndarray) -> np.ndarray:
        short = self.cover.shortage(period, self.loads[period] + sold[:, None])[0].sum(axis=0)
        # A known scenario may be over by the solver's tolerance, and so may its equals.
        over = np.flatnonzero(short > 2 * short[known].max())
        worst_first = np.unique(-short[over], return_index=True)[1]
        return over[worst_first[:ADDED_A_ROUND]]

    def with_room(self, hours: np.ndarray, overload: np.ndarray) -> Model:
        """The programme on one made-up scenario that leaves exactly `hours`, or the overload."""
        spare = Cover(np.eye(hours.shape[1]), hours.T, Run())
        loads = np.zeros((*hours.shape, 1))
        loads[:, 0, 0] = overload * ~self.sells.any(axis=1)
        alone = replace(self, cover=spare, loads=loads)
        return alone.model(alone.every_scenario())


def _starts(offers: Offers) -> tuple[np.ndarray, np.ndarray]:
    """Each offer at each start in its window."""
    periods = np.arange(offers.latest.max(initial=0) + 1)
    allowed = (offers.earliest[:, None] <= periods) & (periods <= offers.latest[:, None])
    offer, start = np.nonzero(allowed & (offers.price > 0)[:, None])
    return offer, start


def _add_offers(model: Model, offers: Offers, sell: np.ndarray) -> None:
    offer, start = _starts(offers)
    model.maximise = True
    chosen = model.binaries("offer", offer.size, cost=offers.price[offer])
    model.add(model.rows("at_most_once", offers.price.size, "<=", 1.0)[offer], chosen)
    taken = model.rows("hours_taken", sell.shape, "==", 0.0)
    model.add(taken, sell, -1.0)
    for variable, which, first in zip(chosen, offer, start, strict=True):
        periods = slice(first, first + offers.duration[which])
        model.add(taken[periods, offers.skill[which]], variable, offers.hours[which])

"""What a start gains, by the forecast's replay with the deal won and lost under the same luck.

Other open deals are won at their chances. Work that would miss its dates is bought in where it has
a price, and otherwise waits. Each project that finishes earns all its revenue, whenever that falls.

The replay shares hours by rule of thumb, so it buys some that a planner would find in house. The
future in which all goes to plan serves as a control variate: there the linear programme gives
the true cost, and the replay's excess over that is taken off every future.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.forecast.check import check
from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.draws import Draws, draw
from consultplan.forecast.replay.outcomes import Outcomes
from consultplan.forecast.replay.playing import Playthrough
from consultplan.forecast.replayer import BATCH
from consultplan.forecast.variants import with_signed
from consultplan.solver import Run
from consultplan.weekly.bid.input.lookahead import Lookahead
from consultplan.weekly.bid.weighing.starts import TriedStart

_WON, _LOST = -1.0, 1.0  # levels below and above every chance


@dataclass(frozen=True)
class StartWorth:
    """Arrays are [future]."""

    revenue: np.ndarray
    """The deal's own; NaN if it is not priced, or can never be finished."""
    cost: np.ndarray
    """Outside help, contractors' pay, late costs, and revenue that other projects lose."""
    late_cost: np.ndarray
    """The deal's own part of the late costs."""
    deliverable: bool
    planned_cost: float
    """`cost` if all goes to plan and no other deal is won."""

    @property
    def margin(self) -> dict[str, float]:
        """The mean gain and its range, by the names of their columns."""
        gain = self.revenue - self.cost
        low, high = np.quantile(gain, [0.1, 0.9])
        return {"margin_gained": gain.mean(), "margin_gained_p10": low, "margin_gained_p90": high}

    @property
    def lowest_fee(self) -> float:
        """The revenue that just meets the mean cost."""
        return max(float(self.cost.mean()), 0.0) if self.deliverable else np.nan


def weigh(starts: Sequence[TriedStart], futures: int, run: Run) -> list[StartWorth]:
    """The starts may be of several deals of one `Lookahead`. None bears on another's worth."""
    ahead = starts[0].deal.ahead
    problem = _buying_when_due(ahead.problem)
    luck = draw(problem, Luck(ahead.seed, Purpose.TEST, futures, stratified=True))
    draws = _joined([_as_planned(ahead), luck])
    deals = list(dict.fromkeys(start.deal.project for start in starts))
    blocks = [_with_deal(draws, deal, _LOST) for deal in deals]
    blocks += [_won_at(draws, start) for start in starts]
    played, size = _played(problem, blocks, run), draws.size
    books = [
        _Books.of(problem, played, slice(n * size, (n + 1) * size)) for n in range(len(blocks))
    ]
    return [
        _worth(start, won, books[deals.index(start.deal.project)])
        for start, won in zip(starts, books[len(deals) :], strict=True)
    ]


def signed_delays(starts: Sequence[TriedStart], run: Run) -> np.ndarray:
    """[start of one deal]: working days added to signed work, if the deal ranks with it."""
    deal = starts[0].deal
    problem, draws = deal.ahead.problem, _as_planned(deal.ahead)
    blocks = [_with_deal(draws, deal.project, _LOST), *(_won_at(draws, s) for s in starts)]
    played = _played(with_signed(problem, deal.project), blocks, run)
    delay = played.projects.delay[problem.timetable.signed].sum(axis=0)
    return np.maximum(delay[1:] - delay[0], 0) * [not start.is_ours for start in starts]


@dataclass(frozen=True)
class _Books:
    """By [project, future] or [future], with the planned future first."""

    revenue: np.ndarray
    finish: np.ndarray
    """A period; NaN for a project that is lost or has nothing ahead."""
    outside: np.ndarray
    pay: np.ndarray
    ends: np.ndarray
    """[project]: it is finished in the planned future."""

    @classmethod
    def of(cls, problem: Problem, played: Outcomes, futures: slice) -> "_Books":
        billing, projects, months = problem.billing, played.projects, played.months
        finish, to_earn = projects.finish[:, futures], billing.to_earn[:, None]
        billed = np.minimum(projects.burn[:, futures] - billing.past_burn[:, None], to_earn)
        whole = np.where(billing.fixed[:, None], to_earn, billed)
        revenue = np.where(np.isfinite(finish), whole, projects.revenue[:, futures])
        period = np.searchsorted(problem.timeline.edges, finish, "right") - 1.0
        # Work that is never done is late for as long as the replay counts money.
        period[np.isinf(finish)] = problem.timeline.calendar.periods - 1
        period[np.isnan(finish)] = np.nan
        outside, pay = (part[:, futures].sum(axis=0) for part in (months.outside_cost, months.pay))
        return cls(revenue, period, outside, pay, np.isfinite(finish[:, 0]))


def _worth(start: TriedStart, won: _Books, lost: _Books) -> StartWorth:
    deal, table = start.deal, start.deal.ahead.problem.timetable
    j, due = deal.project, table.due.copy()
    due[j] += 0 if deal.has_due_date else deal.shift(start.period)
    with_it, without = (
        np.fmax(books.finish - due[:, None], 0) * table.late_cost[:, None] for books in (won, lost)
    )
    others = np.arange(len(table)) != j
    harm = (with_it - without + lost.revenue - won.revenue)[others].sum(axis=0)
    outside, short = won.outside - lost.outside, start.fit.short
    exact = short @ np.nan_to_num(deal.firm.rates.external)
    outside = np.maximum(outside - outside[0] + exact, 0)
    harm = harm - harm[0] if start.is_ours else harm
    cost = outside + harm + with_it[j] + won.pay - lost.pay
    deliverable = start.is_ours or won.ends[j]
    revenue = won.revenue[j] if deal.is_priced and deliverable else np.full(cost.size, np.nan)
    return StartWorth(revenue[1:], cost[1:], with_it[j, 1:], bool(deliverable), float(cost[0]))


def _buying_when_due(problem: Problem) -> Problem:
    """A flexible total may carry over until its last period. All other work is due at once."""
    work, demand = problem.work, problem.firm.demand
    cell, row = work.by_row.nonzero()
    last = np.zeros(work.packages.size, dtype=int)
    np.maximum.at(last, row, cell)
    is_due = ~demand.flexible[work.packages][row] | (cell == last[row])
    # Past its planned periods a queue is in the cell that stands for no work.
    may_buy = np.append(np.zeros(work.bought_in.size - 1), np.inf)
    may_buy[cell[is_due]] = np.inf
    return replace(problem, work=replace(work, bought_in=may_buy))


def _as_planned(ahead: Lookahead) -> Draws:
    """One future: no deal is won, nothing slips, and all work takes the hours that are planned."""
    problem, rows = ahead.problem, len(ahead.firm.rows)
    planned, learnt = (
        np.bincount(demand.row, demand.size.mean * (demand.period >= 0), rows)
        for demand in (ahead.firm.demand, problem.firm.demand)
    )
    row = problem.firm.demand.row[problem.work.packages]
    hours = problem.work.by_row @ (planned[row] / learnt[row])
    level = np.where(problem.timetable.signed, _WON, _LOST)[:, None]
    none = np.zeros(level.shape, dtype=int)
    return Draws(level, none, none, hours[:, None])


def _with_deal(draws: Draws, deal: int, level: float, shift: int = 0) -> Draws:
    levels, slip = draws.win_level.copy(), draws.slip.copy()
    levels[deal] = level
    slip[deal] += shift
    return replace(draws, win_level=levels, slip=slip)


def _won_at(draws: Draws, start: TriedStart) -> Draws:
    """A later start is played as a slip, so that all starts share one pass over the periods."""
    return _with_deal(draws, start.deal.project, _WON, start.deal.shift(start.period))


def _joined(blocks: Sequence[Draws]) -> Draws:
    return Draws(*(np.hstack([getattr(b, part.name) for b in blocks]) for part in fields(Draws)))


def _played(problem: Problem, blocks: Sequence[Draws], run: Run) -> Outcomes:
    together = max(BATCH // blocks[0].size, 1) + 1

    def play(first: int) -> Outcomes:
        run.progress("Playing the futures", first / len(blocks))
        draws = _joined(blocks[first : first + together])
        outcomes, tally = Playthrough(problem, draws).play(run)
        check(problem, outcomes, tally)
        return outcomes

    return Outcomes.joined(run.map(play, range(0, len(blocks), together)))

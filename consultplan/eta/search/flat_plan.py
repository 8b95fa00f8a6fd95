"""A plan as flat lists, which the search can change and re-time many times a second."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate

from consultplan.eta.dispatch.problem import Shop, ShopPlan, ShopScore
from consultplan.eta.input.clock import ROUNDING


@dataclass(slots=True)
class FlatPlan:
    """A timed plan, with tasks numbered as in `FlatShop`."""

    order: list[int]  # tasks, in the order in which they are timed
    who: list[int]  # by task
    start: list[float]  # by task
    score: ShopScore


class FlatShop:
    """The shop's tasks, numbered through from the first job's first to the last job's last."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        steps = [step for job in shop.jobs for step in job.steps]
        self.heads = [0, *accumulate(len(job.steps) for job in shop.jobs)]
        self.job = [j for j, job in enumerate(shop.jobs) for _ in job.steps]
        self.first = [self.heads[j] for j in self.job]
        self.last = [self.heads[j + 1] - 1 for j in self.job]
        self.periods = [step.periods for step in steps]
        self.hold = [step.hold for step in steps]
        self.able = [list(step.periods) for step in steps]
        self.could_do = {w: [t for t, p in enumerate(self.periods) if w in p] for w in shop.crew}
        self._release = [job.release for job in shop.jobs]
        self._terms = [(job.due, job.late_cost) for job in shop.jobs]
        self._clocks = [worker.clock for worker in shop.workers]
        self._leavers = [(w, p.leaves) for w, p in enumerate(shop.workers) if p.leaves < math.inf]
        self._offers: dict[int, list[int]] = {}
        for j, w in shop.pairs_today:
            self._offers.setdefault(w, []).append(self.heads[j])

    def binds(self, holder: int, task: int) -> bool:
        """Whether the person who did the task before this one must do this one too."""
        return holder in self.periods[task] and not self.shop.workers[holder].hands_over

    def flatten(self, plan: ShopPlan) -> FlatPlan:
        """A plan in flat form, timed and scored."""
        order, who, start = [], [0] * len(self.job), [0.0] * len(self.job)
        for slot in self.shop.slots(plan):
            task = self.heads[slot.job] + slot.step
            order.append(task)
            who[task], start[task] = slot.worker, slot.start
        return FlatPlan(order, who, start, self.shop.score(plan))

    def plan(self, draft: FlatPlan) -> ShopPlan:
        """A flat plan as (job, worker) pairs again."""
        return [(self.job[task], draft.who[task]) for task in draft.order]

    def timed(self, order: list[int], who: list[int]) -> FlatPlan | None:
        """`Shop.score`, unrolled: the search spends most of its time here."""
        job, periods, hold, clocks = self.job, self.periods, self.hold, self._clocks
        free, ready, start = [0.0] * len(clocks), self._release[:], [0.0] * len(job)
        for task in order:
            w, j = who[task], job[task]
            time = free[w] if free[w] > ready[j] else ready[j]
            start[task] = time
            end, clock = time + periods[task][w], clocks[w]
            if clock and end > clock.full_until and time < clock.full_from:
                end = clock.finish(time, periods[task][w])
            free[w] = end
            ready[j] = end + hold[task]
        if any(free[w] > leaves + ROUNDING for w, leaves in self._leavers):
            return None
        return FlatPlan(order, who, start, ShopScore(self._cost(ready, who), sum(ready)))

    def _cost(self, finish: list[float], who: list[int]) -> float:
        ends = zip(finish, self._terms, strict=True)
        if not self.shop.by_profit:
            return sum([rate * (end - due) for end, (due, rate) in ends if end > due])
        working = [0.0] * len(finish)
        for j, periods, w in zip(self.job, self.periods, who, strict=True):
            working[j] += periods[w]
        return sum(map(self.shop.cost, self.shop.jobs, finish, working))

    def keeps_everyone_busy(self, draft: FlatPlan) -> bool:
        """Nobody idles today while there is work that they may take."""
        start, who = draft.start, draft.who
        begun = {t for t in self.heads[:-1] if start[t] == 0 and who[t] in self._offers}
        busy = {who[task] for task in begun}
        return all(begun.issuperset(tasks) for w, tasks in self._offers.items() if w not in busy)

"""The best plan for one team: projects that compete for the same people.

One person's queue goes to `single_queue`. Any other team gets `lagrangian` plans, then `annealing`.
A small team is then proven by `branch_and_bound` or, failing that, by the solver (`formulation`).
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from consultplan.eta.dispatch.problem import (
    Continuation,
    Option,
    Shop,
    ShopPlan,
    ShopScore,
    tolerance,
)
from consultplan.eta.search.annealing import anneal
from consultplan.eta.search.branch_and_bound import DispatchTree, TreeTooLarge, lower_bound
from consultplan.eta.search.flat_plan import FlatShop
from consultplan.eta.search.formulation import DispatchModel, fits
from consultplan.eta.search.lagrangian import TimePrices
from consultplan.eta.search.single_queue import MOST_JOBS_TO_PROVE, SingleQueue, is_single_queue
from consultplan.eta.settings import Settings
from consultplan.solver import Run, WorkBudget, work_count

# Work is counted, not timed, so that the same input gives the same plan. Each of these is a
# second or a few, and is shared among the teams by their number of tasks.
PRICE_WORK = 80_000_000  # starts priced
ANNEALING_WORK = 6_500_000  # tasks timed
QUEUE_WORK = 40_000_000  # moves priced
TREE_WORK = 800_000  # projects bounded
SOLVER_NODES = 2_000

FEWEST_TASKS_TO_PRICE = 11
"""Smaller teams are left to annealing and the tree, which prove what prices only bound."""
MOST_JOBS_IN_TREE, MOST_TASKS_IN_TREE = 14, 60
"""A larger team is not enumerated, which saves a budget that would run out before a proof."""
MOST_OPTIONS = 5_000
"""Nor is one with more ways to hand out today's work, as each needs a tree of its own."""
SMALL_MODEL = 700  # rows; beyond this the solver's bound says nothing in the nodes allowed
# Cuts, heuristics and strong branching only slow this model down, and CBC's dives into small
# subtrees do not count as nodes.
PLAIN_BRANCHING = ("-cuts", "off", "-heur", "off", "-strong", "0", "-trust", "0", "-depth", "-999")
SOLVER_PRECISION = 1e-4  # of the cost of a typical project being a period late


class TeamSearch:
    """Keeps the best continuation found for each option, and a bound on them all."""

    def __init__(self, shop: Shop, share: float, settings: Settings, run: Run) -> None:
        """`share` is the team's part of all the firm's tasks, and so of the work allowed."""
        self.shop, self.share, self.settings, self.run = shop, share, settings, run
        self.options: dict[Option, Continuation] = {}
        self.best = Continuation([], ShopScore(math.inf, math.inf))
        self.bound = lower_bound(shop)

    @property
    def settled(self) -> bool:
        """Whether the best plan is proven, to within `--gap`."""
        cost = self.best.score.cost
        return cost - self.bound <= self.settings.gap * abs(cost) + tolerance(cost)

    def solve(self, starts: list[ShopPlan]) -> None:
        """Improve on the starting plans, and bound the result, as the team's size allows."""
        for plan in starts:
            self._offer(plan)
        if self.run.out_of_time:
            return
        method, queue = self.settings.method, is_single_queue(self.shop)
        if queue and method == "auto" and len(self.shop.jobs) <= self._jobs_to_prove:
            self._solve_by_subsets()
        elif queue and len(self.shop.jobs) > 2:
            self._dynasearch()
            self._price(queue=True)
        else:
            self._price(queue=False)
            self._anneal()
        if method == "auto" and self._small_tree:
            with suppress(TreeTooLarge):
                self._enumerate()
        if not self.settled and (method == "milp" or (method == "auto" and self._small_model)):
            self._call_solver()

    def _solve_by_subsets(self) -> None:
        plans = SingleQueue(self.shop).best_for_each_start()
        for job, plan in zip(self.shop.jobs, plans, strict=True):
            # After a bad start it may pay to break the project off, which the recursion never does.
            self._offer(plan, proven=len(job.steps) == 1 and bool(self.shop.pairs_today))
        self.bound = self.best.score.cost

    @property
    def _jobs_to_prove(self) -> float:
        return MOST_JOBS_TO_PROVE + math.log2(self.share)

    @property
    def _small_tree(self) -> bool:
        return len(self.shop.jobs) <= MOST_JOBS_IN_TREE and self.shop.size <= MOST_TASKS_IN_TREE

    @property
    def _small_model(self) -> bool:
        return self.share > 0.2 and fits(self.shop, SMALL_MODEL)

    def _budget(self, work: float) -> WorkBudget:
        return WorkBudget.of(work, self.settings.effort, self.run)

    def _offer(self, plan: ShopPlan, proven: bool = False) -> None:
        found, option = Continuation(plan, self.shop.score(plan), proven), self.shop.option(plan)
        if found.score.cost == math.inf:  # somebody would work on after leaving
            return
        known = self.options.get(option)
        if known and not found.score.beats(known.score):
            found = Continuation(known.plan, known.score, known.proven or proven)
        self.options[option] = found
        if found.score.beats(self.best.score):
            self.best = found

    def _price(self, queue: bool) -> None:
        if self.settled or self.shop.size < FEWEST_TASKS_TO_PRICE or self.run.out_of_time:
            return
        prices = TimePrices(self.shop, self.best.plan, self._budget(PRICE_WORK * self.share))
        if not prices.affordable:
            return
        if queue:
            prices.infer(self.best.plan)
        else:
            for plan in prices.plans():
                self._offer(plan)
        if not self.run.out_of_time:
            self.bound = max(self.bound, prices.bound())

    def _dynasearch(self) -> None:
        budget = self._budget(min(QUEUE_WORK * self.share, 100 * len(self.shop.jobs) ** 3))
        self._offer(SingleQueue(self.shop).search(self.best.plan, budget, self.settings.seed))

    def _anneal(self) -> None:
        shop, settings = self.shop, self.settings
        if self.settled and settings.gap:
            return
        # Timing a task on a calendar costs more, and so does the profit rate.
        calendars = sum(shop.workers[w].clock is not None for w in shop.crew) / len(shop.crew)
        dearer = 1 + 1.5 * calendars + 0.4 * shop.by_profit
        affordable = ANNEALING_WORK * self.share / (shop.size * dearer + 80)
        trials = settings.effort * min(affordable, 25 * shop.size**2) / (4 if self.settled else 1)
        # Small cases gain more from fresh starts than from one slow cooling.
        rounds = max(1, round(trials / (200 * shop.size)))
        for n in range(rounds):
            if self.run.out_of_time:
                return
            seed = settings.seed * rounds + n
            self._offer(anneal(shop, self.best.plan, int(trials / rounds), seed, self.run))

    def _enumerate(self) -> None:
        """First prove the best plan; then, with what effort is left, the best of each option."""
        # Small teams get more than their share, as most need little and a few need a lot.
        tree = DispatchTree(self.shop, self._budget(TREE_WORK * self.share**0.7))
        options = list(islice(tree.options(), MOST_OPTIONS + 1))
        if len(options) > MOST_OPTIONS:
            return
        if self.bound < self.best.score.cost:
            for option in options:
                for plan in tree.best(option, self.best.score.cost):
                    self._offer(plan)
            self.bound = self.best.score.cost
        tree.budget = tree.budget.at_most(TREE_WORK * self.settings.effort * self.share / 2)
        for option in options:
            self._prove(option, tree)

    def _prove(self, option: Option, tree: DispatchTree) -> None:
        known = self.options.get(option)
        if not (known and known.proven):
            for plan in tree.best(option, known.score.cost if known else math.inf):
                self._offer(plan)
        if option in self.options:
            self.options[option] = replace(self.options[option], proven=True)

    def _call_solver(self) -> None:
        shop, settings = self.shop, self.settings
        if self.run.out_of_time or not fits(shop):
            return
        cost = self.best.score.cost
        precision = SOLVER_PRECISION * (sum(map(shop.weight, shop.jobs)) / len(shop.jobs) or 1)
        target = cost - max(precision, settings.gap * abs(cost))
        dispatch = DispatchModel(shop)
        dispatch.must_beat(target)
        nodes = work_count(SOLVER_NODES * (20 if settings.method == "milp" else 1), settings.effort)
        solution = self.run.optimise(
            dispatch.model, settings.gap, nodes, cbc_options=PLAIN_BRANCHING
        )
        if solution.found:
            plan, flat = dispatch.plan(solution.values), FlatShop(shop)
            if flat.keeps_everyone_busy(flat.flatten(plan)):
                self._offer(plan)
        bound = target if solution.status == "infeasible" else min(solution.bound, target)
        cost = self.best.score.cost
        if cost - bound <= precision * 1.001:
            bound = cost
        self.bound = max(self.bound, bound)

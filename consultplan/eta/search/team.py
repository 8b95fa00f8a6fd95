"""The best plan for one team: projects that compete for the same people.

A small team gets a short annealing and then a proof, by `branch_and_bound` or the `plain` model.
Any other, and one that is left unproven, gets `lagrangian` prices and rounds of `local_search`.
One person's short queue is solved outright (`single_queue`).

The stages come in a fixed order with fixed seeds, and `--effort` only says how far down the list
to go. So more effort never gives a worse plan, and no effort keeps a proof waiting.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

from consultplan.eta.dispatch.problem import (
    Continuation,
    Option,
    Shop,
    ShopPlan,
    ShopScore,
    tolerance,
)
from consultplan.eta.search.branch_and_bound import DispatchTree, TreeTooLarge, lower_bound
from consultplan.eta.search.lagrangian import TimePrices
from consultplan.eta.search.local_search import LocalSearch
from consultplan.eta.search.plain import DispatchModel, fits, solver_precision
from consultplan.eta.search.single_queue import MOST_JOBS_TO_PROVE, SingleQueue
from consultplan.eta.settings import Settings
from consultplan.solver import Run, WorkBudget, work_count

# Work is counted, not timed, so that the same input gives the same plan. Each of these is a
# second or a few, and is shared among the teams by their number of tasks.
PRICE_WORK = 80_000_000  # starts priced
TREE_WORK = 800_000  # projects bounded
SOLVER_NODES = 2_000

OPENING_EFFORTS = (0, 0.01, 0.02, 0.05)
"""The efforts from which each short, uncompiled annealing is run."""
ROUNDS = ((0.05, 0.02), (0.2, 0.13), (1, 0.85))
"""The effort from which each round of local search is run, and its part of the usual work."""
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


class TeamSearch:
    """Keeps the best continuation found for each option, and a bound on them all."""

    def __init__(self, shop: Shop, share: float, settings: Settings, run: Run) -> None:
        """`share` is the team's part of all the firm's tasks, and so of the work allowed."""
        self.shop, self.share, self.settings, self.run = shop, share, settings, run
        self.options: dict[Option, Continuation] = {}
        self.best = Continuation([], ShopScore(math.inf, math.inf))
        self.bound = lower_bound(shop)
        self.engine = "search"
        # Searches go on from this, never from what a proof found on its way, which varies.
        self._searched = self.best
        self._origin: ShopPlan = []
        self._local = LocalSearch(shop, share, settings.seed, run)
        self._queue = self._local.is_queue

    @property
    def settled(self) -> bool:
        """Whether the best plan is proven, to within `--gap`."""
        cost = self.best.score.cost
        return cost - self.bound <= self.settings.gap * abs(cost) + tolerance(cost)

    def solve(self, starts: list[ShopPlan]) -> None:
        """Improve on the starting plans, and bound the result, as the team's size allows."""
        self._searches_found(starts)
        if self.run.out_of_time:
            return
        method, effort = self.settings.method, self.settings.effort
        if self._solved_outright:
            self._solve_by_subsets()
        elif not self._queue and self.shop.size <= MOST_TASKS_IN_TREE:
            self._open()
        if method == "milp":
            self._call_solver(1)
        self._enumerate(min(effort, 1) / 4)
        if self._queue or self.shop.size > MOST_TASKS_IN_TREE or not self.settled:
            self._search()
        self._go_on()
        self._prove_options()

    def _go_on(self) -> None:
        """The proofs in full, then a further round for each unit of effort above 1."""
        method, effort = self.settings.method, self.settings.effort
        for level in count(1):
            if self.settled or self.run.out_of_time or level > math.ceil(effort):
                break
            if level > 1:
                self._round(len(ROUNDS) + level, 1)
            if level.bit_count() == 1:  # the proofs start afresh, so their work doubles each time
                self._enumerate(min(effort, level))
                if effort >= 1 and (method == "auto" or level > 1):
                    self._call_solver(level)

    def _search(self) -> None:
        """The rounds that `--effort` allows, up to 1. A proven plan gets one, to settle ties."""
        effort = self.settings.effort
        if effort < ROUNDS[0][0] or (self._solved_outright and self.settled):
            return
        if not self._queue:
            self._price()
        for n, (least, part) in enumerate(ROUNDS):
            if effort < least or (self.settled and (n > 0 or self.settings.gap)):
                break
            self._round(n, part)
        if self._queue:
            self._price()

    def _solve_by_subsets(self) -> None:
        plans = SingleQueue(self.shop).best_for_each_start()
        for job, plan in zip(self.shop.jobs, plans, strict=True):
            # After a bad start it may pay to break the project off, which the recursion never does.
            self._offer(plan, proven=len(job.steps) == 1 and bool(self.shop.pairs_today))
        self.bound = self.best.score.cost

    @property
    def _solved_outright(self) -> bool:
        short = len(self.shop.jobs) <= MOST_JOBS_TO_PROVE + math.log2(self.share)
        return self._queue and short and self.settings.method == "auto"

    @property
    def _small_tree(self) -> bool:
        return len(self.shop.jobs) <= MOST_JOBS_IN_TREE and self.shop.size <= MOST_TASKS_IN_TREE

    @property
    def _small_model(self) -> bool:
        return self.share > 0.2 and fits(self.shop, SMALL_MODEL)

    def _budget(self, work: float) -> WorkBudget:
        return WorkBudget.of(work, 1, self.run)

    def _offer(self, plan: ShopPlan, proven: bool = False, engine: str = "search") -> Continuation:
        found, option = Continuation(plan, self.shop.score(plan), proven), self.shop.option(plan)
        if found.score.cost == math.inf or self.shop.pairs_left(option):
            return Continuation(plan, ShopScore(math.inf, math.inf))
        known = self.options.get(option)
        if known and not found.score.beats(known.score):
            self.options[option] = replace(known, proven=known.proven or proven)
            return found
        self.options[option] = found
        if found.score.beats(self.best.score):
            self.best, self.engine = found, engine
        return found

    def _searches_found(self, plans: Iterable[ShopPlan]) -> None:
        for found in map(self._offer, plans):
            if found.score.beats(self._searched.score):
                self._searched = found

    def _price(self) -> None:
        if self.settled or self.shop.size < FEWEST_TASKS_TO_PRICE or self.run.out_of_time:
            return
        prices = TimePrices(self.shop, self._searched.plan, self._budget(PRICE_WORK * self.share))
        if not prices.affordable:
            return
        if self._queue:
            prices.infer(self._searched.plan)
        else:
            self._searches_found(prices.plans())
        if not self.run.out_of_time:
            self.bound = max(self.bound, prices.bound())

    def _open(self) -> None:
        for n, least in enumerate(OPENING_EFFORTS):
            if self.settings.effort >= least and not (self.settled and self.settings.gap):
                self._searches_found([self._local.opening(self._searched.plan, n)])

    def _round(self, n: int, part: float) -> None:
        if not self.run.out_of_time:
            self.run.progress("Searching for the best assignments")
            self._origin = self._origin or self._searched.plan
            self._searches_found(self._local.round(self._searched.plan, self._origin, n, part))

    def _tree(self, effort: float) -> tuple[DispatchTree, list[Option]]:
        """Raises `TreeTooLarge` if the options cannot even be listed."""
        if self.settings.method != "auto" or not self._small_tree:
            raise TreeTooLarge
        # Small teams get more than their share, as most need little and a few need a lot.
        tree = DispatchTree(self.shop, self._budget(TREE_WORK * self.share**0.7 * effort))
        options = list(islice(tree.options(), MOST_OPTIONS + 1))
        if len(options) > MOST_OPTIONS:
            raise TreeTooLarge
        return tree, options

    def _enumerate(self, effort: float) -> None:
        """Prove the best plan, if the work allows."""
        if self.bound >= self.best.score.cost:
            return
        with suppress(TreeTooLarge):
            tree, options = self._tree(effort)
            for option in options:
                for plan in tree.best(option, self.best.score.cost):
                    self._offer(plan)
            self.bound = self.best.score.cost

    def _prove_options(self) -> None:
        """Once the best plan is proven, find the best that starts with each other option."""
        if self.bound < self.best.score.cost - tolerance(self.bound):
            return
        with suppress(TreeTooLarge):
            tree, options = self._tree(self.settings.effort * self.share**0.3 / 2)
            for option in options:
                self._prove(option, tree)

    def _prove(self, option: Option, tree: DispatchTree) -> None:
        known = self.options.get(option)
        if not (known and known.proven):
            for plan in tree.best(option, known.score.cost if known else math.inf):
                self._offer(plan)
        if option in self.options:
            self.options[option] = replace(self.options[option], proven=True)

    def _call_solver(self, effort: float) -> None:
        shop, settings = self.shop, self.settings
        wanted = fits(shop) if settings.method == "milp" else self._small_model
        if self.settled or self.run.out_of_time or settings.method == "search" or not wanted:
            return
        cost = self.best.score.cost
        precision = solver_precision(shop)
        target = cost - max(precision, settings.gap * abs(cost))
        dispatch = DispatchModel(shop)
        dispatch.must_beat(target)
        nodes = work_count(SOLVER_NODES * (20 if settings.method == "milp" else 1), effort)
        solution = self.run.optimise(
            dispatch.model, settings.gap, nodes, cbc_options=PLAIN_BRANCHING
        )
        if solution.found:
            self._offer(dispatch.plan(solution.values), engine=solution.engine)
        bound = target if solution.status == "infeasible" else min(solution.bound, target)
        cost = self.best.score.cost
        if cost - bound <= precision * 1.001:
            bound = cost
        self.bound = max(self.bound, bound)

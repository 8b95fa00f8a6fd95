"""The best plan for one team: projects that compete for the same people."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from consultplan.eta.dispatch.problem import Continuation, Option, Plan, Score, Shop, tolerance
from consultplan.eta.search.annealing import anneal
from consultplan.eta.search.branch_and_bound import TooLarge, Tree, lower_bound
from consultplan.eta.search.flat_plan import Layout
from consultplan.eta.search.formulation import DispatchModel, fits
from consultplan.eta.search.lagrangian import Prices
from consultplan.eta.search.single_queue import MOST_JOBS_TO_PROVE, SingleQueue, is_single_queue
from consultplan.solver import Run

# Work is counted, not timed, so that the same input gives the same plan. Each of these is a
# second or a few, and is shared among the teams by their number of tasks.
PRICE_EFFORT = 80_000_000  # starts priced
SEARCH_EFFORT = 6_500_000  # tasks timed
QUEUE_EFFORT = 40_000_000  # moves priced
TREE_EFFORT = 800_000  # projects bounded
SOLVER_NODES = 2_000

FEWEST_TASKS_TO_PRICE = 11
MOST_JOBS_IN_TREE, MOST_TASKS_IN_TREE = 14, 60
MOST_OPTIONS = 5_000
SMALL_MODEL = 700  # rows; beyond this the solver's bound says nothing in the nodes allowed
# Cuts, heuristics and strong branching only slow this model down, and CBC's dives into small
# subtrees do not count as nodes.
PLAIN_BRANCHING = ("-cuts", "off", "-heur", "off", "-strong", "0", "-trust", "0", "-depth", "-999")
SOLVER_PRECISION = 1e-4  # of the cost of a typical project being a period late


@dataclass(frozen=True)
class Budget:
    method: str
    effort: float
    share: float
    """This team's part of all the tasks."""
    gap: float
    seed: int
    run: Run

    def expired(self) -> bool:
        return self.run.out_of_time


class Team:
    """Keeps the best continuation found for each option, and a bound on them all."""

    def __init__(self, shop: Shop, starts: list[Plan], budget: Budget) -> None:
        self.shop, self.budget = shop, budget
        self.options: dict[Option, Continuation] = {}
        self.best = Continuation([], Score(math.inf, math.inf))
        self.bound = lower_bound(shop)
        for plan in starts:
            self._offer(plan)

    @property
    def settled(self) -> bool:
        cost = self.best.score.cost
        return cost - self.bound <= self.budget.gap * abs(cost) + tolerance(cost)

    def solve(self) -> None:
        if self.budget.expired():
            return
        method, queue = self.budget.method, is_single_queue(self.shop)
        if queue and method == "auto" and len(self.shop.jobs) <= self._jobs_to_prove:
            self._solve_queue()
        elif queue and len(self.shop.jobs) > 2:
            self._search_queue()
            self._price(queue=True)
        else:
            self._price(queue=False)
            self._search()
        if method == "auto" and self._small_tree:
            with suppress(TooLarge):
                self._enumerate()
        if not self.settled and (method == "milp" or (method == "auto" and self._small_model)):
            self._call_solver()

    def _solve_queue(self) -> None:
        for job, plan in zip(
            self.shop.jobs, SingleQueue(self.shop).best_for_each_start(), strict=True
        ):
            # After a bad start it may pay to break the project off, which the recursion never does.
            self._offer(plan, proven=len(job.steps) == 1 and bool(self.shop.pairs_today))
        self.bound = self.best.score.cost

    @property
    def _jobs_to_prove(self) -> float:
        return MOST_JOBS_TO_PROVE + math.log2(self.budget.share)

    @property
    def _small_tree(self) -> bool:
        return len(self.shop.jobs) <= MOST_JOBS_IN_TREE and self.shop.size <= MOST_TASKS_IN_TREE

    @property
    def _small_model(self) -> bool:
        return self.budget.share > 0.2 and fits(self.shop, SMALL_MODEL)

    def _offer(self, plan: Plan, proven: bool = False) -> None:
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
        budget = self.budget
        if self.settled or self.shop.size < FEWEST_TASKS_TO_PRICE or budget.expired():
            return
        prices = Prices(self.shop, self.best.plan, PRICE_EFFORT * budget.effort * budget.share)
        if not prices.affordable:
            return
        if queue:
            prices.infer(self.best.plan)
        else:
            for plan in prices.plans(budget.expired):
                self._offer(plan)
        if not budget.expired():
            self.bound = max(self.bound, prices.bound())

    def _search_queue(self) -> None:
        budget, jobs = self.budget, len(self.shop.jobs)
        effort = budget.effort * min(QUEUE_EFFORT * budget.share, 100 * jobs**3)
        self._offer(
            SingleQueue(self.shop).search(self.best.plan, effort, budget.seed, budget.expired)
        )

    def _search(self) -> None:
        shop, budget = self.shop, self.budget
        if self.settled and budget.gap:
            return
        # Timing a task on a calendar costs more, and so does the profit rate.
        calendars = sum(shop.workers[w].clock is not None for w in shop.crew) / len(shop.crew)
        dearer = 1 + 1.5 * calendars + 0.4 * shop.by_profit
        affordable = SEARCH_EFFORT * budget.share / (shop.size * dearer + 80)
        trials = budget.effort * min(affordable, 25 * shop.size**2) / (4 if self.settled else 1)
        # Small cases gain more from fresh starts than from one slow cooling.
        rounds = max(1, round(trials / (200 * shop.size)))
        for n in range(rounds):
            seed = budget.seed * rounds + n
            self._offer(anneal(shop, self.best.plan, int(trials / rounds), seed, budget.expired))

    def _enumerate(self) -> None:
        """First prove the best plan; then, with what effort is left, the best of each option."""
        effort, share = TREE_EFFORT * self.budget.effort, self.budget.share
        # Small teams get more than their share, as most need little and a few need a lot.
        tree = Tree(self.shop, int(effort * share**0.7), self.budget.expired)
        options = list(islice(tree.options(), MOST_OPTIONS + 1))
        if len(options) > MOST_OPTIONS:
            return
        if self.bound < self.best.score.cost:
            for option in options:
                for plan in tree.best(option, self.best.score.cost):
                    self._offer(plan)
            self.bound = self.best.score.cost
        tree.effort = min(tree.effort, int(effort * share / 2))
        for option in options:
            self._prove(option, tree)

    def _prove(self, option: Option, tree: Tree) -> None:
        known = self.options.get(option)
        if not (known and known.proven):
            for plan in tree.best(option, known.score.cost if known else math.inf):
                self._offer(plan)
        if option in self.options:
            self.options[option] = replace(self.options[option], proven=True)

    def _call_solver(self) -> None:
        shop, budget = self.shop, self.budget
        if budget.expired() or not fits(shop):
            return
        cost = self.best.score.cost
        precision = SOLVER_PRECISION * (sum(map(shop.weight, shop.jobs)) / len(shop.jobs) or 1)
        target = cost - max(precision, budget.gap * abs(cost))
        dispatch = DispatchModel(shop)
        dispatch.must_beat(target)
        nodes = SOLVER_NODES * budget.effort * (20 if budget.method == "milp" else 1)
        solution = budget.run.optimise(
            dispatch.model, budget.gap, math.ceil(nodes), cbc_options=PLAIN_BRANCHING
        )
        if solution.found:
            plan, layout = dispatch.plan(solution.values), Layout(shop)
            if layout.keeps_everyone_busy(layout.draft(plan)):
                self._offer(plan)
        bound = target if solution.status == "infeasible" else min(solution.bound, target)
        cost = self.best.score.cost
        if cost - bound <= precision * 1.001:
            bound = cost
        if bound > self.bound:
            self.bound = bound

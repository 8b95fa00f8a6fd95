"""What the searches of one run share: the schedulers, the work meter and the judge of plans.

Work is counted in units of roughly one simple Python statement run ten times.
"""

import math
from dataclasses import replace

import numpy as np

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import LuckStory, Problem, Starts
from consultplan.portfolio.schedule.milp import LEAN_HIGHS
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.portfolio.schedule.serial_generation import SerialGenerator
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.worst_case.plan import PlanMaker, PortfolioPlan
from consultplan.portfolio.worst_case.search import (
    WorstCase,
    exact_worst,
    greedy_worst,
    quick_worst,
    search_groups,
    worst_of,
)
from consultplan.solver import Model, Run, Solution, WarmModel, WorkBudget, WorkMeter

JUDGE_WORK = 8_000_000
"""Work for one plan's worst case. More proves it for larger groups and budgets."""
POLISH_WORK = 3_000_000
"""Work for reordering a list schedule that may become the answer; more buys NPV."""
REPLAN_NODES = 200
"""Solver nodes for one re-plan. One that needs more leaves the worst case unproven."""


class SearchContext:
    """The problem, settings and caches of one run.

    `exact` makes plans whose re-plans are the best ones. `screen` is the same maker, unless limits
    are so tight that most stories must be tried on quick list schedules.
    """

    def __init__(self, problem: Problem, settings: Settings, run: Run) -> None:
        self.settings, self.run, self.meter = settings, run, WorkMeter()
        # Fresh limits forget what an earlier run learnt, which could change how ties fall.
        self.problem = replace(problem, limits=replace(problem.limits, meter=self.meter))
        self.effort = 1.0 if settings.method == "robust" else settings.effort
        """For the stages that the robust search starts from. Holding them still is what lets more
        effort only lengthen that search, and so never end on a worse plan."""
        self._unlimited = WorkBudget(run, self.meter)
        self.exact = self._maker(Scheduler(self.problem, self._unlimited, self._optimise))
        self.screen = self.exact
        """Makes the plans on which many stories are tried."""

    def screen_roughly(self, nominal: Starts, provable: bool) -> None:
        """Try stories on rough responses first. Where even the first schedule was beyond proof,
        the solver would only slow the others down."""
        self.screen = self._maker(Scheduler(self.problem, self._unlimited, rough=True))
        self.screen.scheduler.guide = self.exact.scheduler.guide = nominal
        if not provable:
            self.exact.scheduler.optimise = None
            self.exact.scheduler.lists_only = not self.problem.linked

    def polished(self, choices: Choices, starts: Starts) -> Starts:
        """A longer local search, for a schedule that may become the answer."""
        allowance = self.opening(POLISH_WORK, 0.2)
        return SerialGenerator(choices, self.meter).improved(
            starts, 50 * len(choices.first), allowance
        )

    @property
    def rough(self) -> bool:
        """Whether stories are screened on list schedules, because limits are tight."""
        return self.screen.scheduler.rough

    def opening(self, work: float, time_share: float) -> WorkBudget:
        """So much work for a stage that comes before the plan is chosen."""
        return WorkBudget.of(work, self.effort, self.run.share(time_share), self.meter)

    def allow(self, work: float, time_share: float) -> WorkBudget:
        """So much work at the user's effort, within a share of the time that is left."""
        return WorkBudget.of(work, self.settings.effort, self.run.share(time_share), self.meter)

    def judge(
        self,
        plan: PortfolioPlan,
        budget: float,
        allowance: WorkBudget,
        known: LuckStory = (),
        floor: float = -math.inf,
    ) -> WorstCase:
        """A plan's worst case, by the search that the user chose."""
        if self.settings.worst_case != "exact":
            search = greedy_worst if self.settings.worst_case == "greedy" else quick_worst
            return search(plan, budget, allowance)
        if not self.rough or any(group.scheduler.rough for group in plan.groups):
            return exact_worst(plan, budget, allowance, known, floor)
        sketched = exact_worst(self.screen.plan(plan.starts), budget, allowance.share(0.5), known)
        verdict = worst_of(plan, [known, sketched.story])
        # A proof on the sketch met no binding limit, so its responses were the best ones.
        if sketched.proven or verdict.value < floor or not self.exact.scheduler.optimise:
            return verdict._replace(proven=sketched.proven)
        return search_groups(plan, budget, allowance.share(0.7), 1.0, verdict.story, floor)

    def _maker(self, scheduler: Scheduler) -> PlanMaker:
        return PlanMaker(scheduler, replan_all=self.settings.replan == "all")

    def _optimise(self, model: Model, start: np.ndarray) -> Solution:
        """Re-plans stay in this process: starting a solver for each would take longer than most."""
        usable = start if model.allows(start) else None
        solver = WarmModel(model, options=LEAN_HIGHS)
        solution = solver.solve(self.run.seconds_left / 4, nodes=REPLAN_NODES, start=usable)
        self.meter.spent += 15_000 + 150 * model.cost.size + 400 * solution.iterations
        return solution

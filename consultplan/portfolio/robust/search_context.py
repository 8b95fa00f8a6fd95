"""The tools of one run, and how much work each of its searches may do."""

import math
from dataclasses import replace

import numpy as np

from consultplan.portfolio.effort import MILLION, Allowance, Meter
from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Problem, Starts, Story
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.portfolio.schedule.serial_generation import Serial
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.worst_case.plan import Plan, PlanMaker
from consultplan.portfolio.worst_case.search import (
    Verdict,
    exact_worst,
    greedy_worst,
    quick_worst,
    search_groups,
    worst_of,
)
from consultplan.solver import Model, Run, Solution, WarmModel

JUDGE_WORK = 8 * MILLION
POLISH_WORK = 3 * MILLION
REPLAN_NODES = 200
# Our start is already good, so the solver's time is better spent on the proof.
_LEAN_HIGHS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


class Workshop:
    def __init__(self, problem: Problem, settings: Settings, run: Run) -> None:
        self.settings, self.run, self.meter = settings, run, Meter()
        # Fresh limits forget what an earlier run learnt, which could change how ties fall.
        self.problem = replace(problem, limits=replace(problem.limits, meter=self.meter))
        self._unlimited = Allowance(self.meter, clock_end=run.deadline)
        self.exact = self._maker(Scheduler(self.problem, self._unlimited, self._optimise))
        self.screen = self.exact
        """Makes the plans on which many stories are tried."""

    def brace_for_tight_limits(self, nominal: Starts, provable: bool) -> None:
        """Try stories on rough responses first. Where even the first schedule was beyond proof,
        the solver would only slow the others down."""
        self.screen = self._maker(Scheduler(self.problem, self._unlimited, rough=True))
        self.screen.scheduler.guide = self.exact.scheduler.guide = nominal
        if not provable:
            self.exact.scheduler.optimise = None

    def polished(self, choices: Choices, starts: Starts) -> Starts:
        """A longer local search, for a schedule that may become the answer."""
        allowance = self.allow(POLISH_WORK, 0.2)
        return Serial(choices, self.meter).improved(starts, 50 * len(choices.first), allowance)

    @property
    def rough(self) -> bool:
        return self.screen is not self.exact

    def allow(self, work: float, time_share: float) -> Allowance:
        """So much work, within a share of the time that is left."""
        end = self.meter.spent + work * self.settings.effort
        return Allowance(self.meter, end, self.run.share(time_share).deadline)

    def judge(
        self,
        plan: Plan,
        budget: float,
        allowance: Allowance,
        known: Story = (),
        floor: float = -math.inf,
    ) -> Verdict:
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
        solver = WarmModel(model, options=_LEAN_HIGHS)
        solution = solver.solve(self.run.seconds_left / 4, nodes=REPLAN_NODES, start=usable)
        self.meter.spent += 15_000 + 150 * model.cost.size + 400 * solution.iterations
        return solution

"""The default method: price the skills, place the projects, then improve and prove in passes.

Each pass has twice the work of the one before, and keeps the better plan and the better bound.
`--effort` only says after which pass to stop, so more of it never gives a worse plan.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.staffing.check import gap_between, negligible
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.lattice.graph import Lattice, lattice_of
from consultplan.staffing.lattice.prove import prove_on_lattice
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.lagrangian import exact_bound, find_prices
from consultplan.staffing.pricing.newsvendor import ValueCurves
from consultplan.staffing.pricing.paths import Paths
from consultplan.staffing.proof.branch_and_cut import branch_and_cut
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule
from consultplan.staffing.roster.period_costs import CostLedger
from consultplan.staffing.search.annealing import WIDE_GAP, Annealer, efforts_up_to
from consultplan.staffing.search.first_schedule import first_schedule
from consultplan.staffing.search.promptness import pulled_forward
from consultplan.staffing.settings import Settings

# A firm with so few arcs, or choices, goes straight to its proof, and never loads the annealer.
FEW_ARCS, FEW_CHOICES = 4e5, 30
MOST_ARCS = 1.5e6  # Times the effort, up to 8: a larger lattice takes too much memory.
# Shares of the gap that was asked for. The annealer sees only tabulated costs, so it aims a little
# inside it; the lattice is so quick that it aims far inside.
_SEARCH_AIM, _LATTICE_AIM = 0.9, 0.11
ROUGH_AIM = 0.02  # The gap at which a rough search stops annealing.
CHAINS = 2  # Of annealing, where the gap is wide and so luck counts.


@dataclass(frozen=True)
class BoundedPlan:
    """A plan, a total cost that no plan can beat, and the prices of its schedule's LPs."""

    plan: StaffingPlan
    bound: float
    best_staffed: StaffingPlan
    """The same schedule staffed at its best, which `plan` is unless it keeps to an earlier one."""
    prices: np.ndarray
    engine: str = "search"
    schedules: list[np.ndarray] = field(default_factory=list)
    """Each one that the search would have ended with at some lower effort."""

    @classmethod
    def of(cls, staffed: StaffedSchedule, bound: float) -> "BoundedPlan":
        """For a plan that is staffed at its best."""
        return cls(staffed.plan, max(bound, 0.0), staffed.plan, staffed.prices, staffed.engine)


def search(
    problem: Problem, settings: Settings, run: Run, share: float = 1.0, rough: bool = False
) -> BoundedPlan:
    """Run every stage that suits the problem's size.

    Searching keeps to `share` of the time left. Staffing may take more, as it must finish.
    A `rough` search, for a plan that is only a yardstick or a start, ends sooner on a large firm.
    """
    if not problem.steps.can_move:
        staffed = staff_schedule(problem, problem.soonest, run)
        return BoundedPlan.of(staffed, exact_bound(Paths(problem), staffed.prices))
    passes = Passes(problem, settings, run, run.share(share), rough)
    passes.run_all(max(ROUGH_AIM * rough, _SEARCH_AIM * settings.target_gap))
    best = passes.best if rough else passes.prompt_plan()
    return replace(BoundedPlan.of(best, passes.bound), schedules=passes.schedules)


class Passes:
    """The stages, with the best plan and bound so far. Each gives up when `allowed` runs out."""

    def __init__(
        self, problem: Problem, settings: Settings, run: Run, allowed: Run, rough: bool = False
    ) -> None:
        self.problem, self.settings, self.run, self.allowed = problem, settings, run, allowed
        self.paths, self.curves = Paths(problem), ValueCurves.of(problem)
        self.duals = find_prices(self.paths, self.curves, allowed.share(0.25), rough)
        self.bound = max(exact_bound(self.paths, self.duals.prices, self.duals.tolls), 0.0)
        self.schedules: list[np.ndarray] = []
        self.ledger = CostLedger(problem, self.curves, allowed)

    @cached_property
    def best(self) -> StaffedSchedule:
        """At first, the schedule of best responses to the prices."""
        period = first_schedule(self.paths, self.curves, self.duals, self.allowed.share(0.25))
        return staff_schedule(self.problem, period, self.run, refine_by=self.allowed)

    @property
    def gap(self) -> float:
        """How far the best plan may be from the best of all."""
        return gap_between(self.problem, self.best.cost, self.bound)

    def run_all(self, aim: float) -> None:
        """Improve and prove until the gap is met, or the effort is spent."""
        lattice = lattice_of(self.problem, FEW_ARCS)
        if lattice is not None or self.paths.allowed.sum() - self.paths.shape[0] <= FEW_CHOICES:
            self.prove(lattice, 1.0)
        self.schedules.append(self.best.plan.period)
        if self.gap <= aim or not self.paths.movable.size:
            return
        with suppress(OutOfTime):
            chains = self.chains(self.best.plan.period)
            for effort in efforts_up_to(self.settings.effort):
                if effort > 1 and self.gap <= self.settings.target_gap:
                    break
                self.improve(chains, aim, effort)
                if effort >= 1 and self.gap > self.settings.target_gap:
                    self.prove(lattice_of(self.problem, MOST_ARCS * min(effort, 8)), effort)
                    self.schedules.append(self.best.plan.period)

    def chains(self, start: np.ndarray) -> list[Annealer]:
        """Annealers from this schedule, each with its own luck, and time left over to staff."""
        count, run = CHAINS if self.gap > WIDE_GAP else 1, self.allowed.share(0.8)
        ledgers = [CostLedger(self.problem, self.curves, run) for _ in range(count)]
        self.ledger, bound, cost = ledgers[0], max(self.duals.bound, 0.0), self.duals.cost
        return [
            Annealer(ledger, self.paths, start, bound, cost, (self.settings.seed, number))
            for number, ledger in enumerate(ledgers)
        ]

    def improve(self, chains: list[Annealer], aim: float, effort: float) -> None:
        """Anneal, and staff exactly each of the chains' records that may be the cheapest."""
        by_chain = self.run.map(lambda chain: chain.advance(aim, effort), chains)
        records = [record for own in by_chain for record in own]
        for cost, period in sorted(records, key=lambda record: record[0]):
            self.schedules.append(period)
            # A ledger's cost is never above the exact one.
            if cost < self.best.cost and not np.array_equal(period, self.best.plan.period):
                rival = staff_schedule(self.problem, period, self.run, refine_by=self.allowed)
                self.best = min(self.best, rival, key=lambda staffed: staffed.cost)

    def prove(self, lattice: Lattice | None, effort: float) -> None:
        """Look for a better plan and a better bound: on the lattice, or else by the solver."""
        gap, run, bound = self.settings.target_gap, self.allowed.share(0.9), 0.0
        if lattice is None:
            self.best, bound = branch_and_cut(self.paths, self.duals, self.best, gap, effort, run)
        elif self.gap > (gap := _LATTICE_AIM * gap):
            lattice.cut(self.duals.prices)
            ledger = CostLedger(self.problem, self.curves, run)
            self.best, bound = prove_on_lattice(lattice, ledger, self.best, gap, effort)
        self.bound = max(self.bound, bound)

    def prompt_plan(self) -> StaffedSchedule:
        """The best plan, with no client waiting for nothing."""
        best = self.best
        if not np.array_equal(
            period := pulled_forward(self.ledger, best.plan.period), best.plan.period
        ):
            with suppress(OutOfTime):
                prompt = staff_schedule(self.problem, period, self.allowed)
                if prompt.cost <= best.cost + negligible(self.problem) / 2:
                    return replace(prompt, engine=best.engine)
        return best

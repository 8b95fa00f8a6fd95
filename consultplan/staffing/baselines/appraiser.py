"""What a schedule costs, by Frank–Wolfe. Periods that were staffed before are remembered."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.baselines.batch import PeriodBatch, PeriodSteps, greedy_start, lp_start
from consultplan.staffing.baselines.frank_wolfe import FrankWolfe
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import HourPool, StaffingPlan
from consultplan.staffing.settings import Settings

MOST_NUMBERS_REMEMBERED = 5_000_000  # Holds the memory of staffed periods to about 40 MB.


@dataclass(frozen=True)
class StaffedPeriod:
    """The staffing of one period's steps."""

    cost: float
    limit: float
    """The cost to which the iterations seem to be heading."""
    packages: np.ndarray
    work: np.ndarray
    hours: np.ndarray


@dataclass(frozen=True)
class Appraisal:
    """A schedule with the Frank–Wolfe staffing of each period."""

    period: np.ndarray
    staffed: dict[int, StaffedPeriod]
    """By period."""
    late_cost: float

    @property
    def cost(self) -> float:
        """The expected outside cost of all periods, and that of lateness."""
        return self.late_cost + sum(staffed.cost for staffed in self.staffed.values())

    def work(self, problem: Problem) -> np.ndarray:
        """Standard hours from staff, by package."""
        work = np.zeros(problem.packages.step.size)
        for staffed in self.staffed.values():
            work[staffed.packages] = staffed.work
        return work

    def plan(self, problem: Problem) -> StaffingPlan:
        """The same staffing as rows of people and packages."""
        hours = np.zeros((problem.staff.abilities[0].size, problem.periods))
        for period, staffed in self.staffed.items():
            hours[:, period] = staffed.hours
        # Frank–Wolfe overshoots, and hours beyond a package's greatest size help nobody.
        work = np.minimum(self.work(problem), problem.bill.ceiling)
        return StaffingPlan.share_out(
            problem, self.period, work, HourPool.of_abilities(problem, hours)
        )


class Appraiser:
    """Staffs schedules, solving only the periods that it has not met before."""

    def __init__(self, problem: Problem, settings: Settings, run: Run) -> None:
        self.problem, self.settings, self.run = problem, settings, run
        self._working = np.unique(problem.packages.step)
        self._known: dict[tuple[PeriodSteps, int], StaffedPeriod] = {}
        self._numbers = 0

    def appraise(self, period: np.ndarray, iterations: int) -> Appraisal:
        """Staff a whole schedule with this many Frank–Wolfe iterations."""
        sittings = self._sittings(period, period)
        staffed = self._staff(sittings, iterations)
        by_period = {sitting.period: staffed[sitting] for sitting in sittings}
        return Appraisal(period, by_period, self.problem.timing.total(period))

    def changes(
        self, period: np.ndarray, neighbours: Sequence[np.ndarray], iterations: int
    ) -> np.ndarray:
        """How much more each neighbour seems to cost, from the periods in which it differs."""
        pairs = []
        for neighbour in neighbours:
            moved = neighbour != period
            touched = np.r_[period[moved], neighbour[moved]]
            pairs.append((self._sittings(period, touched), self._sittings(neighbour, touched)))
        staffed = self._staff([s for pair in pairs for side in pair for s in side], iterations)
        costs = [[sum(staffed[s].limit for s in side) for side in pair] for pair in pairs]
        late = np.array([self.problem.timing.total(schedule) for schedule in (period, *neighbours)])
        return np.diff(costs).ravel() + late[1:] - late[0]

    def _sittings(self, period: np.ndarray, among: np.ndarray) -> list[PeriodSteps]:
        when = period[self._working]
        steps = {t: self._working[when == t].tolist() for t in np.unique(among).tolist()}
        return [PeriodSteps(t, tuple(running)) for t, running in steps.items() if running]

    def _staff(
        self, sittings: Sequence[PeriodSteps], iterations: int
    ) -> dict[PeriodSteps, StaffedPeriod]:
        if self._numbers > MOST_NUMBERS_REMEMBERED:
            self._known, self._numbers = {}, 0
        if new := [s for s in dict.fromkeys(sittings) if (s, iterations) not in self._known]:
            solved = self._solve(PeriodBatch(self.problem, new), iterations)
            for sitting, staffed in zip(new, solved, strict=True):
                self._known[sitting, iterations] = staffed
                self._numbers += 3 * staffed.work.size + staffed.hours.size + 100
        return {sitting: self._known[sitting, iterations] for sitting in sittings}

    def _solve(self, batch: PeriodBatch, iterations: int) -> list[StaffedPeriod]:
        settings, run = self.settings, self.run
        start = lp_start(batch, run) if settings.fw_start == "lp" else greedy_start(batch)
        in_turn, golden = settings.fw_update == "in-turn", settings.fw_step == "golden"
        search = FrankWolfe(batch, start, in_turn, golden, iterations)
        seen = []
        for part in (0.5, 0.75, 1.0):
            search.advance(round(part * iterations), run)
            seen.append(batch.costs(search.work))
        # Fixed steps leave the start at once, and take a while to get back below it.
        end, first = search.staffing(), batch.costs(start.work)
        gained, costs = seen[-1] < first, np.minimum(seen[-1], first)
        work = np.where(gained[batch.sitting], end.work, start.work)
        hours = np.where(gained, end.hours, start.hours)
        limits = np.clip(extrapolated(*seen), search.floors(), costs)
        cuts = np.searchsorted(batch.sitting, np.arange(1, batch.size))
        parts = (costs, limits, np.split(batch.package, cuts), np.split(work, cuts), hours.T)
        return [StaffedPeriod(*sitting) for sitting in zip(*parts, strict=True)]


def extrapolated(first: np.ndarray, second: np.ndarray, third: np.ndarray) -> np.ndarray:
    """The limit a of a + b·exp(−ci) through three evenly spaced costs, where they fit one."""
    early, late = first - second, second - third
    fits = (late > 0) & (early > late)
    return third - np.divide(late**2, early - late, out=np.zeros_like(late), where=fits)

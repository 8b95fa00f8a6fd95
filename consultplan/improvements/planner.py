"""From a problem to a checked result."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from consultplan.firm.coverage.cover import Cover
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.improvements.check import MeasuredPlan, check
from consultplan.improvements.full_price import FullPriceWork
from consultplan.improvements.hours.most_hours import more_cautious, most_hours
from consultplan.improvements.hours.risk_group import RiskGroup, allowance, may_sell, risk_groups
from consultplan.improvements.hours.trim import trimmed
from consultplan.improvements.input.problem import Offers, Problem
from consultplan.improvements.offers.choose import OfferChoice, choose_offers
from consultplan.improvements.plain import ScenarioProgramme
from consultplan.improvements.plan import HoursFound, SalesPlan
from consultplan.improvements.report.result import build_result
from consultplan.improvements.sampling import FEWEST, SampleSizes, within_time
from consultplan.improvements.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run

DRAWING_SHARE, SEARCH_SHARE, SOLVER_SHARE = 0.5, 0.3, 0.6
"""Shares of the time left. The rest trims and measures the plan, or there would be no answer."""


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Plan what to sell, and report its risk as measured on scenarios that it never saw."""
    run = run or Run.start(settings)
    # Loading the compiled code takes the same time on any sample, so it comes before the first.
    _cover(problem, run).shortage(0, np.full((problem.shape[1], 1), problem.capacity[0] + 1))
    plan, measured = within_time(problem, settings, partial(_attempt, problem, settings), run)
    return build_result(problem, settings, plan, measured, run.notes)


def _cover(problem: Problem, run: Run) -> Cover:
    return Cover(problem.firm.people.efficiency, problem.firm.free_capacity, run)


def _attempt(
    problem: Problem, settings: Settings, sizes: SampleSizes, run: Run
) -> tuple[SalesPlan, MeasuredPlan]:
    cover = _cover(problem, run)
    plan = _plan(problem, settings, sizes.plan, cover, run)
    run.progress("Measuring the risk on fresh scenarios")
    return plan, check(problem, settings, plan, sizes.test, cover, run)


def _plan(problem: Problem, settings: Settings, size: int, cover: Cover, run: Run) -> SalesPlan:
    run.progress("Drawing scenarios")
    # A sample too large for the time shows itself here, early enough to try a smaller one.
    drawing = run.share(DRAWING_SHARE) if size > FEWEST else run
    work, second = _samples(problem, settings, size, cover, drawing)
    planning = _Planning(problem, settings, cover, work, may_sell(work, cover, settings))
    overload = work.overload(allowance(settings, size))
    short = [work.scarcest_skill(cover, t) if hours else -1 for t, hours in enumerate(overload)]
    run.progress("Finding the hours to sell")
    found = planning.solved(run) or planning.searched(second, overload, run)
    starts, bound, engine = None, found.bound, found.engine
    if problem.offers:
        run.progress("Choosing offers")
        choice = planning.offers(problem.offers, run.share(SOLVER_SHARE))
        starts, bound, engine = choice.starts, choice.bound, choice.engine
        run.keep_model(lambda: choice.model)
    is_open = planning.sells.any(axis=1) | (work.overbooked.sum(axis=1) == 0)
    hours = _rounded_down(found.hours)
    return SalesPlan(hours, starts, is_open, overload, np.array(short), bound, size, engine)


def _samples(
    problem: Problem, settings: Settings, size: int, cover: Cover, run: Run
) -> tuple[FullPriceWork, FullPriceWork | None]:
    """One to plan on, and one to trim on unless the plan will be a plain quantile."""
    # The paper's sample size assumes independent draws.
    stratified = not settings.covers_every_scenario
    searched = stratified and (settings.method == "joint" or cover.skills > 1)
    purposes = [Purpose.PLAN, Purpose.TRIM] if searched else [Purpose.PLAN]
    futures = [Futures(problem.firm, Luck(settings.seed, p, size, stratified)) for p in purposes]
    drawn = run.map(lambda sample: sample.loads(run), futures)
    work = FullPriceWork.of(drawn[0], cover, settings.risk_of, run)
    if not searched:
        return work, None if stratified else work
    sized = settings.risk_of == "added"
    return work, FullPriceWork.of(drawn[1], cover, settings.risk_of, run, sized)


@dataclass(frozen=True)
class _Planning:
    problem: Problem
    settings: Settings
    cover: Cover
    work: FullPriceWork
    sells: np.ndarray

    @cached_property
    def programme(self) -> ScenarioProgramme:
        problem = self.problem
        before = problem.mean_utilisation(problem.booked + self.work.total.mean(axis=1))
        wanted = float(self.settings.target_utilisation - before)
        loads = self.work.loads
        return ScenarioProgramme(problem, self.cover, loads, self.sells, wanted, problem.preference)

    @cached_property
    def groups(self) -> list[RiskGroup]:
        preference = self.problem.preference
        return risk_groups(self.cover, self.work, self.sells, self.settings, preference)

    def solved(self, run: Run) -> HoursFound | None:
        """The solver's own answer to the paper's programme, where the method asks for it."""
        if not self.settings.covers_every_scenario:
            return None
        programme = self.programme
        if not programme.fits_whole:
            asked = self.settings.method == "plain" or run.solver_given
            by_cuts = self.cover.sharing_groups and not asked
            how = "Benders cuts on HiGHS" if by_cuts else "adding scenarios until all are covered"
            run.note(f"the scenario programme is too large to write whole, and is solved by {how}")
            if by_cuts:
                return None
        if not (answer := programme.hours(run.share(SOLVER_SHARE))):
            return None
        if not self.problem.offers:
            run.keep_model(lambda: programme.model(answer[1]))
        return answer[0]

    def searched(self, second: FullPriceWork | None, overload: np.ndarray, run: Run) -> HoursFound:
        """Each risk group's hours, trimmed on `second`, and the engine that found most."""
        search = run.share(SEARCH_SHARE)
        found = run.map(lambda group: most_hours(group, search), self.groups)
        if second:
            run.progress("Trimming the plan to the risk")
            pairs = zip(self.groups, found, strict=True)
            found = run.map(lambda pair: self._trimmed(*pair, second, search), pairs)
        hours, by_engine = np.zeros(self.problem.shape), Counter(search=0)
        for group, part in zip(self.groups, found, strict=True):
            hours[group.periods] = part.hours
            by_engine[part.engine] += part.hours.sum()
        if not self.problem.offers:
            run.keep_model(lambda: self.programme.with_room(_rounded_down(hours), overload))
        return HoursFound(hours, sum(part.bound for part in found), by_engine.most_common(1)[0][0])

    def _trimmed(
        self, group: RiskGroup, found: HoursFound, second: FullPriceWork, run: Run
    ) -> HoursFound:
        hours = trimmed(self.cover, group, found.hours, second)
        if hours.sum() < found.hours.sum() and (safer := more_cautious(group, hours, run)):
            other = trimmed(self.cover, group, safer.hours, second)
            if other.sum() > hours.sum():
                return HoursFound(other, found.bound, safer.engine)
        return found._replace(hours=hours)

    def offers(self, offers: Offers, run: Run) -> OfferChoice:
        gap = self.settings.gap
        plain = self.settings.method == "plain" and self.programme.offers(offers, gap, run)
        return plain or choose_offers(self.problem, self.groups, gap, run)


def _rounded_down(hours: np.ndarray) -> np.ndarray:
    """To the four decimals that files keep, as rounding up could overbook a sure load."""
    return np.floor(hours * 1e4 + 1e-3) / 1e4

"""The question that staff-projects answers, as arrays. Everything counts from 0."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.firm.work.deadlines import DUE_NEED
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.staffing.arrays import expand_ranges
from consultplan.staffing.input.bill import Bill
from consultplan.staffing.input.links import ScheduleLinks
from consultplan.staffing.input.pools import Pools
from consultplan.staffing.input.previous import PreviousStaffing, read_previous
from consultplan.staffing.input.rates import read_rates
from consultplan.staffing.input.staff import StaffSupply
from consultplan.staffing.input.steps import Steps
from consultplan.staffing.input.timing import TimingCosts
from consultplan.staffing.input.windows import step_windows
from consultplan.staffing.settings import Settings

_NEEDS = (
    Need("skills", ("external_rate",)),
    Need("projects", ("may_pause",)),
    Need("tiers"),
    DUE_NEED,
)


@dataclass(frozen=True)
class Packages:
    """The work of the planned steps, in their order. A step may need one skill twice."""

    step: np.ndarray
    skill: np.ndarray
    """Its place in `Problem.pools`."""
    source: np.ndarray
    """Each package's place in `firm.demand`."""

    def of_steps(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For every package of the given steps: its step's place among them, and the package."""
        first = np.searchsorted(self.step, steps)
        return expand_ranges(first, np.searchsorted(self.step, steps, side="right") - first)


@dataclass(frozen=True)
class Problem:
    """The firm, its steps and their windows, and what each work package may cost."""

    firm: Firm
    staff: StaffSupply
    steps: Steps
    elapsed: Steps
    packages: Packages
    bill: Bill
    rise: np.ndarray
    """By skill and tier: the rise in the price of an outside hour."""
    pools: Pools
    links: ScheduleLinks
    timing: TimingCosts
    soonest: np.ndarray
    """A schedule that keeps the links, with no step put off but for them."""
    earlier: PreviousStaffing | None = None

    @property
    def periods(self) -> int:
        """How many periods the calendar has."""
        return self.firm.calendar.periods

    @property
    def skills(self) -> int:
        """The length of every array by skill: one for each of `pools`."""
        return self.pools.kind.size

    @property
    def rate(self) -> np.ndarray:
        """By skill: the price of the first outside hour."""
        return self.rise[:, 0]

    @property
    def is_sure(self) -> bool:
        """Whether all the work is known: no size is random, and no deal is open."""
        return self.bill.is_certain and bool(np.isin(self.win_probability, (0, 1)).all())

    @property
    def package_project(self) -> np.ndarray:
        """The project of each package."""
        return self.steps.project[self.packages.step]

    @property
    def win_probability(self) -> np.ndarray:
        """The chance that each package's project is won."""
        return self.firm.projects.win_probability[self.package_project]

    def cells(self, period: np.ndarray) -> np.ndarray:
        """Each package's skill and period under a schedule, as a flat index."""
        return self.packages.skill * self.periods + period[self.packages.step]

    def jobs(self, period: np.ndarray) -> np.ndarray:
        """Each package's `job_key` under a schedule."""
        when = period[self.packages.step]
        return self.job_key(self.package_project, self.packages.skill, when)

    def job_key(self, project: np.ndarray, skill: np.ndarray, period: np.ndarray) -> np.ndarray:
        """A *job* is a project's use of a skill in a period: what people are booked on."""
        return (project * self.skills + skill) * self.periods + period

    def at_mean(self) -> "Problem":
        """The expected-value problem: every size at its mean."""
        return replace(self, bill=self.bill.at_mean())

    def on_average(self) -> "Problem":
        """The same with deals averaged too: their hours, not their cost, times their chance."""
        bill, chance = self.bill, self.win_probability
        size, threshold = bill.at_mean().size.scaled(chance), bill.threshold * chance[:, None]
        average = Bill(size, bill.booked * chance, self.rise[self.packages.skill], threshold)
        return replace(self, bill=average)


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read the firm, and keep the demand that falls inside the calendar as work packages."""
    firm = read_firm(instance, settings, *_NEEDS)
    rise, threshold = read_rates(firm, settings.external_rate)
    if settings.external_rate is not None and not np.isnan(firm.rates.external).any():
        instance.note("--external-rate is not used, as every skill has a rate of its own")
    if np.isin(firm.tables["rules"]["rule"], ("must", "prefer")).any():
        instance.note("only `never` rules count here: `must` and `prefer` are left to assign-staff")
    earlier = read_previous(firm, instance.previous) if instance.previous else None
    steps, elapsed, links, soonest = step_windows(firm, earlier.dates if earlier else {})
    step = steps.find(firm.demand.project, firm.demand.step)
    planned = (step >= 0) & (firm.demand.size.mean > 0)
    demand, chance = firm.demand[planned], firm.projects.win_probability
    pools = Pools.of(firm, demand.project, demand.skill)
    packages = Packages(
        step[planned], pools.find(demand.project, demand.skill), np.flatnonzero(planned)
    )
    # Bookings count towards the steps that they pin; twin packages share them by size.
    pinned = np.where(steps.earliest == steps.latest, steps.earliest, -1)[packages.step]
    booked = firm.bookings.work_on(demand.project, demand.skill, pinned, demand.size.mean)
    extra_rate = chance[demand.project, None] * rise[demand.skill]
    bill = Bill(demand.size, booked, extra_rate, threshold[demand.skill])
    staff = StaffSupply(firm.free_capacity, pools.open_to(firm.people.efficiency))
    due, late_cost = firm.deadlines.due, firm.deadlines.late_cost
    timing = TimingCosts.of(soonest.size, links.finish, due, chance * late_cost)
    rise = rise[pools.kind]
    return Problem(
        firm, staff, steps, elapsed, packages, bill, rise, pools, links, timing, soonest, earlier
    )

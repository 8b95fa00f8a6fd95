"""The question that staff-projects answers, as arrays. Everything counts from 0."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.staffing.arrays import expand_ranges
from consultplan.staffing.input.bill import Bill
from consultplan.staffing.input.previous import PreviousStaffing, read_previous
from consultplan.staffing.input.rates import read_rates
from consultplan.staffing.input.staff import StaffSupply
from consultplan.staffing.input.windows import Steps, step_windows
from consultplan.staffing.settings import Settings

_NEEDS = (Need("skills", ("external_rate",)), Need("projects", ("may_pause",)), Need("tiers"))


@dataclass(frozen=True)
class Packages:
    """The work of the planned steps, in their order. A step may need one skill twice."""

    step: np.ndarray
    skill: np.ndarray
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
    rate: np.ndarray
    """By skill: the price of the first outside hour."""
    earlier: PreviousStaffing | None = None

    @property
    def periods(self) -> int:
        """How many periods the calendar has."""
        return self.firm.calendar.periods

    @property
    def skills(self) -> tuple[str, ...]:
        """The names of the skills, in the order of every array by skill."""
        return self.firm.skills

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
        return (project * len(self.skills) + skill) * self.periods + period

    def at_mean(self) -> "Problem":
        """The expected-value problem: every size at its mean."""
        return replace(self, bill=self.bill.at_mean())


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read the firm, and keep the demand that falls inside the calendar as work packages."""
    firm = read_firm(instance, settings, *_NEEDS)
    rise, threshold = read_rates(firm, settings.external_rate)
    if settings.external_rate is not None and not np.isnan(firm.rates.external).any():
        instance.note("--external-rate is not used, as every skill has a rate of its own")
    earlier = read_previous(firm, instance.previous) if instance.previous else None
    steps, elapsed = step_windows(firm, earlier.dates if earlier else {}, instance.notes)
    step = steps.find(firm.demand.project, firm.demand.step)
    planned = (step >= 0) & (firm.demand.size.mean > 0)
    demand = firm.demand[planned]
    chance = firm.projects.win_probability[demand.project, None]
    packages = Packages(step[planned], demand.skill, np.flatnonzero(planned))
    # Bookings count towards the steps that they pin; twin packages share them by size.
    pinned = np.where(steps.earliest == steps.latest, steps.earliest, -1)[packages.step]
    booked = firm.bookings.work_on(demand.project, demand.skill, pinned, demand.size.mean)
    bill = Bill(demand.size, booked, chance * rise[demand.skill], threshold[demand.skill])
    staff = StaffSupply(firm.free_capacity, firm.people.efficiency)
    return Problem(firm, staff, steps, elapsed, packages, bill, rise[:, 0], earlier)

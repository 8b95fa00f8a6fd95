"""The checked input: a firm and the offers on the table, and how many scenarios to draw."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from consultplan.errors import Fault, InputError, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.firm.work.bookings import booked_skills
from consultplan.improvements.settings import LEAST_SAMPLES, Settings
from consultplan.intake import limits
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.wording import count, some

MOST_SAMPLES = 50_000
"""Gives a 20% risk a standard error of 0.2 points; more would only cost time."""
DRAWS_A_SAMPLE = 10_000_000
"""Keeps sampling quick: a larger firm gets fewer scenarios, down to `LEAST_SAMPLES`."""
QUICK_SAMPLES, QUICK_FROM_RISK = 4_000, 0.1
"""Under format 2 a firm of many skills gets these, for the weekly run: 20% is measured to 0.6
points. A smaller risk needs more scenarios in its tail."""
MOST_LOADS = 150_000_000
"""Scenarios × periods × skills. Holds one sample to 1.2 GB."""
PAPERS_DELTA = 0.05
"""The paper's δ: the chance that its sample size fails to deliver the risk."""
TIE_BREAK = 1e-5
"""Enough for an LP to prefer the dearer skill, and too little to give up hours for it."""


@dataclass(frozen=True)
class Offers:
    """Priced projects that are sold whole or not at all, with one entry each in every array."""

    names: tuple[str, ...]
    skill: np.ndarray
    hours: np.ndarray
    duration: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    """Starts are cut to those that keep the whole offer inside the calendar."""
    price: np.ndarray


@dataclass(frozen=True)
class Problem:
    """A firm with an uncertain pipeline, and the offers that it could sell, if any."""

    firm: Firm
    offers: Offers | None

    @property
    def shape(self) -> tuple[int, int]:
        """Of a plan's hours: periods × skills."""
        return self.firm.calendar.periods, len(self.firm.skills)

    @cached_property
    def booked(self) -> np.ndarray:
        """Standard hours that bookings deliver in each period."""
        bookings = self.firm.bookings
        return np.bincount(bookings.period, bookings.work, self.shape[0]).astype(float)

    @cached_property
    def capacity(self) -> np.ndarray:
        """Standard hours in each period, with all unbooked time spent in people's best skills."""
        return self.booked + self._at_best(self.firm.free_capacity)

    @cached_property
    def per_hour(self) -> np.ndarray:
        """The utilisation that one standard hour adds to each period; NaN where nobody is in."""
        people = self.firm.people
        available = self.capacity + self._at_best(people.available - people.capacity)
        return 1 / np.where(available > 1e-9, available, np.nan)

    @cached_property
    def preference(self) -> np.ndarray:
        """By skill: where hours could go to either of two, the dearer or more senior gets them."""
        rates, grade = np.nan_to_num(self.firm.rates.bill), self.firm.kinds.grade
        seniority = np.where(grade < 0, 0, grade.max() + 1 - grade)
        rank = np.unique(np.c_[rates, seniority], axis=0, return_inverse=True)[1].ravel()
        return 1 + TIE_BREAK * rank / rates.size

    def mean_utilisation(self, hours: np.ndarray) -> np.ndarray:
        """Over the periods in which anyone is in, for `hours` with periods on the first axis."""
        return np.nan_to_num(self.per_hour) @ hours / max(np.isfinite(self.per_hour).sum(), 1)

    def _at_best(self, hours: np.ndarray) -> np.ndarray:
        return self.firm.people.efficiency.max(axis=1) @ hours


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read and check the instance. Raises `InputError` if it is wrong or too large to sample."""
    needs = Need("projects", ("slip", "overrun")), Need("skills", ("bill_rate",)), Need("offers")
    firm = read_firm(_without_teams(instance), settings, *needs, keep_links=True)
    _note_unsold_people(instance, firm)
    offers = _offers(instance, firm) if firm.tables["offers"].given else None
    problem = Problem(firm, offers)
    _refuse_oversized(instance, problem, settings)
    return problem


def _without_teams(instance: Instance) -> Instance:
    """`assign-staff` chooses no starts, so its plan has the instance's own or another plan's."""
    plan = instance.basis
    if not plan or plan.command != "assign-staff":
        return instance
    if (plan.summary.get("settings") or {}).get("from"):
        rule = "took its starts from another plan; give that one to --from"
        raise InputError(Fault(rule, plan.folder))
    instance.note("projects start as in the assign-staff plan, but its teams may be rearranged")
    return replace(instance, basis=None)


def _note_unsold_people(instance: Instance, firm: Firm) -> None:
    unsold = ~firm.people.efficiency.any(axis=1) & firm.free_capacity.any(axis=1)
    if firm.kinds.graded and unsold.any():
        names = some(np.array(firm.people.names)[unsold].tolist())
        hours = count(round(firm.free_capacity[unsold].sum()), "idle hour")
        instance.note(
            f"no demand or template names work that {names} can do at their grade, "
            f"which leaves {hours} unsold"
        )


def planning_size(problem: Problem, settings: Settings) -> int:
    """How many scenarios to plan on: the user's number, or else the method's own."""
    if settings.scenarios:
        return settings.scenarios
    if not settings.covers_every_scenario:
        return sample_size(problem, settings)
    periods, skills = problem.shape
    # The goal programme has hours for each period and skill, a d2 for each period, and d1.
    return papers_size(periods * skills + periods + 1, settings.risk)


def papers_size(variables: int, risk: float) -> int:
    """The scenario approach's sample size: covering that many draws keeps the risk, bar δ."""
    size = 2 * variables / risk * math.log(12 / risk) + 2 / risk * math.log(2 / PAPERS_DELTA)
    return math.ceil(min(size + 2 * variables, limits.MAGNITUDE))


def sample_size(problem: Problem, settings: Settings) -> int:
    """As many scenarios as a fixed amount of drawing buys, in round numbers."""
    periods, skills = problem.shape
    # Covering a load gets dearer with the square of the number of skills.
    draws = len(problem.firm.demand) + 4 * periods * skills**2
    quick = problem.firm.source.format > 1 and settings.risk >= QUICK_FROM_RISK
    if quick and draws * LEAST_SAMPLES > DRAWS_A_SAMPLE:
        return QUICK_SAMPLES
    return min(max(DRAWS_A_SAMPLE // draws // LEAST_SAMPLES, 1) * LEAST_SAMPLES, MOST_SAMPLES)


def _refuse_oversized(instance: Instance, problem: Problem, settings: Settings) -> None:
    (periods, skills), size = problem.shape, planning_size(problem, settings)
    if size > limits.SCENARIOS:
        raise InputError(
            f"the paper's formula asks for {size:,} scenarios, above the limit of "
            f"{limits.SCENARIOS:,}; raise --risk or give --scenarios"
        )
    size = max(size, sample_size(problem, settings))
    if size * periods * skills > MOST_LOADS:
        rule = (
            f"needs {size:,} scenarios × {periods:,} periods × {skills:,} skills, above the limit "
            f"of {MOST_LOADS:,} in all; use fewer scenarios, or fewer or longer periods"
        )
        raise InputError(Fault(rule, instance.label))


def _offers(instance: Instance, firm: Firm) -> Offers:
    table, calendar = firm.tables["offers"], firm.calendar
    earliest = calendar.periods_in(table, "earliest_start")
    latest = calendar.periods_in(table, "latest_start")
    skill = firm.kinds.index(booked_skills(table, firm.kinds), -1)
    raise_any(
        [
            *table.faults(latest < earliest, "latest_start", "is before `earliest_start`"),
            *table.faults(skill < 0, "skill", "is blank, though the firm has several skills"),
        ]
    )
    duration = table["duration"].astype(int)
    earliest = np.fmax(earliest, 0).astype(int)
    latest = np.fmin(latest, calendar.periods - duration).astype(int)
    if (outside := latest < earliest).any():
        names = some(table["offer"][outside])
        instance.note(f"offers that cannot run wholly inside the calendar are not sold: {names}")
    names_given = tuple(table["offer"])
    return Offers(names_given, skill, table["hours"], duration, earliest, latest, table["price"])

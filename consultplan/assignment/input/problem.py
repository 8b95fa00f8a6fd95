"""The checked input of assign-staff."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from consultplan.assignment.columns import DUST, Bools, Floats, total
from consultplan.assignment.input.rates import missing_costs, missing_profits, profit_rates
from consultplan.assignment.input.work import Shifts, WorkCells, as_shifts, read_work
from consultplan.assignment.settings import Settings
from consultplan.errors import Fault, InputError, did_you_mean, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours, previous_hours
from consultplan.firm.plans.chaining import positions
from consultplan.firm.reading import read_firm
from consultplan.firm.what_if.flags import with_one_more_hire
from consultplan.intake.cells.kinds import TEXT
from consultplan.intake.instance import Instance
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Column, Need, TableSchema

COVER_ONLY = "cover"
"""The objective of an instance that gives no rates at all."""

_NEEDS = (
    Need("people", ("cost_rate",)),
    Need("skills", ("bill_rate", "external_rate")),
    Need("abilities", ("profit",)),
)
_FINGERPRINTS = TableSchema("periods", "", (Column("fingerprint", TEXT, ""),))


@dataclass(frozen=True)
class TeamRules:
    """Limits on how work is split up in a period. Each default means no limit."""

    min_booking: float = 0.0
    max_projects_per_person: float = np.inf
    max_people_per_demand: float = np.inf

    @property
    def in_force(self) -> list[str]:
        """The names of the rules that are set."""
        return [rule for rule, limit in vars(self).items() if limit != getattr(TeamRules, rule)]


@dataclass(frozen=True)
class PreviousShifts:
    """The `--previous` plan on this run's calendar, and how far a plan may stray from it."""

    rows: PreviousHours
    shifts: Shifts  # the rows that could still stand
    fingerprints: frozenset[str]
    max_moved_hours: float


@dataclass(frozen=True)
class Problem:
    """The work to staff, the people who can do it, and the rules and objective of the plan."""

    firm: Firm
    margin: float | None
    objective: str
    rules: TeamRules
    handover_cost: float
    staffed: Bools  # [project]
    work: WorkCells
    bookings: Shifts
    previous: PreviousShifts | None
    hiring: Callable[[int], "Problem"] = field(repr=False)
    """The same problem with one more person, last in the list, as `--hire` adds for a skill."""

    @property
    def max_moved_hours(self) -> float:
        """The most hours that may be taken from the previous plan; infinite without a cap."""
        return self.previous.max_moved_hours if self.previous else np.inf

    @cached_property
    def free(self) -> Floats:
        """[person, period]: capacity less bookings."""
        return self.firm.free_capacity

    @cached_property
    def profit(self) -> Floats:
        """[person, skill]: per standard hour."""
        return profit_rates(self.firm, self.margin)

    @cached_property
    def hourly_cost(self) -> Floats:
        """[person, skill]: what an hour worked adds to the objective, as a thing to minimise."""
        efficiency = self.firm.people.efficiency
        if self.objective == "min-cost":
            return np.nan_to_num(self.firm.rates.cost[:, None] * (efficiency > 0))
        sign = {"max-profit": -1.0, "min-profit": 1.0}.get(self.objective, 0.0)
        return sign * np.nan_to_num(self.profit * efficiency)

    @cached_property
    def need(self) -> Floats:
        """[skill, period]: standard hours left for the plan to cover."""
        return self.by_skill(self.work.need)

    @property
    def busy_periods(self) -> list[int]:
        """The periods with demand left to cover."""
        return np.flatnonzero(self.need.any(axis=0)).tolist()

    def by_skill(self, of_cells: Floats) -> Floats:
        """Sums over the cells, as [skill, period]."""
        shape = len(self.firm.skills), self.firm.calendar.periods
        pool = self.work.skill * shape[1] + self.work.period
        return total(pool, of_cells, shape[0] * shape[1]).reshape(shape)

    def delivered(self, shifts: Shifts) -> Floats:
        """[shift]: standard hours delivered, which are hours worked times efficiency."""
        return (
            shifts.hours * self.firm.people.efficiency[shifts.person, self.work.skill[shifts.cell]]
        )

    def covered(self, shifts: Shifts) -> Floats:
        """[cell]: standard hours delivered."""
        return total(shifts.cell, self.delivered(shifts), len(self.work))

    def uncovered(self, shifts: Shifts) -> Floats:
        """[cell]: what shifts beyond the bookings leave open."""
        short = self.work.need - self.covered(shifts)
        return np.where(short > DUST, short, 0.0)

    def load(self, shifts: Shifts) -> Floats:
        """[person, period]: hours worked."""
        load = np.zeros(self.firm.people.capacity.shape)
        np.add.at(load, (shifts.person, self.work.period[shifts.cell]), shifts.hours)
        return load


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read the firm and choose the projects to staff. Raises `InputError` for a missing rate."""
    firm = read_firm(instance, settings, *_NEEDS)
    staffed = _staffed(firm, settings)
    work = read_work(firm, staffed)
    rules = TeamRules(
        settings.min_booking,
        settings.max_projects_per_person or np.inf,
        settings.max_people_per_demand or np.inf,
    )
    objective = _objective(firm, work, settings)
    if objective == COVER_ONLY and len(work):
        instance.note(
            "profit is unknown, so the plan only covers demand: it needs `bill_rate` with "
            "`cost_rate` or `margin`, or a `profit` in `abilities`"
        )
    previous = _previous(firm, work, instance.previous, settings) if instance.previous else None
    bookings = as_shifts(firm, work, firm.bookings)

    def hiring(skill: int) -> Problem:
        # Only the hours that they cover are asked for, so a rate that they lack is no fault.
        hired = with_one_more_hire(firm, settings, skill)
        return build_problem(hired, replace(settings, objective="balance"))

    margin, cost = settings.margin, settings.handover_cost
    return Problem(firm, margin, objective, rules, cost, staffed, work, bookings, previous, hiring)


def _staffed(firm: Firm, settings: Settings) -> Bools:
    asked = positions(settings.include, firm.projects.names)
    raise_any(
        _unknown_deals(firm, [n for n, at in zip(settings.include, asked, strict=True) if at < 0])
    )
    staffed = firm.projects.win_probability >= settings.min_win - 1e-12
    staffed[asked] = True
    return staffed


def _unknown_deals(firm: Firm, names: list[str]) -> Iterator[Fault]:
    for name, gone in zip(names, positions(names, firm.left_out), strict=True):
        rule = f"is not a project{did_you_mean(name, firm.projects.names)}"
        yield Fault(
            "was taken out by --lose or --from" if gone >= 0 else rule, "--include", value=name
        )


def _objective(firm: Firm, work: WorkCells, settings: Settings) -> str:
    """The objective, once its rates are known to be there for everyone who might be chosen."""
    needed = (firm.people.efficiency > 0) & np.isin(np.arange(len(firm.skills)), work.skill)
    if settings.objective == "min-cost":
        raise_any(missing_costs(firm, needed, "for `objective: min-cost`"))
    elif settings.objective != "balance":
        asked_for = settings.given & {"objective", "margin", "handover_cost"}
        unknown = np.isnan(profit_rates(firm, settings.margin)[needed])
        if not asked_for and needed.any() and unknown.all():
            return COVER_ONLY
        raise_any(missing_profits(firm, settings.margin, needed))
    return settings.objective


def _previous(firm: Firm, work: WorkCells, plan: SavedPlan, settings: Settings) -> PreviousShifts:
    if not plan.has("assignments"):
        raise InputError(
            Fault("holds no plan of assign-staff, so --previous cannot use it", plan.folder)
        )
    rows = previous_hours(firm, plan, "assignments")
    marks = plan.table(_FINGERPRINTS)["fingerprint"] if plan.has(_FINGERPRINTS.name) else ()
    cap = np.inf if settings.max_moved_hours is None else settings.max_moved_hours
    return PreviousShifts(rows, as_shifts(firm, work, rows), frozenset(marks), cap)

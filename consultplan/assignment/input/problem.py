"""The checked input of assign-staff."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from consultplan.assignment.columns import DUST, Bools, Floats, Ints, total
from consultplan.assignment.input.previous import PreviousShifts
from consultplan.assignment.input.rates import profit_rates
from consultplan.assignment.input.rules import SteadyRules, TeamRules
from consultplan.assignment.input.work import FlexibleTotals, Shifts, WorkCells, pair
from consultplan.firm.firm import Firm
from consultplan.firm.staff.rules import Duty

COVER_ONLY = "cover"
"""The objective of an instance that gives no rates at all."""
_CRUMB = 0.1  # of a full-timer's period: half a day in a week


@dataclass(frozen=True)
class Problem:
    """The work to staff, the people who can do it, and the rules and objective of the plan."""

    firm: Firm
    margin: float | None
    objective: str
    rules: TeamRules
    steady: SteadyRules | None  # under that objective
    small_roles_allowed: bool  # a role smaller than `min_booking` may be held whole
    never: Bools | None  # [person, project, kind], if anybody is barred from anything
    duties: tuple[Duty, ...]
    handover_cost: float
    staffed: Bools  # [project]
    work: WorkCells
    flexible: FlexibleTotals
    bookings: Shifts
    presence: Shifts  # the least hours that keep the duties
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
        return np.maximum(self.firm.people.capacity - self.load(self.bookings), 0.0)

    @cached_property
    def crumb(self) -> float:
        """Fewer hours than this in a period are hardly worth a person's joining a team."""
        most = self.firm.people.available.max(axis=1, initial=0)
        return _CRUMB * float(np.median(most)) if most.size else 0.0

    @property
    def rules_in_force(self) -> list[str]:
        """The names of all that may leave work open although somebody has the time and skill."""
        named = {"rules": self.never is not None or bool(self.steady and self.duties)}
        named["exact"] = bool(self.firm.exact)
        if self.steady:
            named["same_team"] = bool(self.steady.same_team.any())
            named["placement_hours"] = self.steady.placement_hours > 0
            named["round_to"] = self.steady.step > DUST
        return self.rules.in_force + [name for name, applies in named.items() if applies]

    @property
    def mixes_deals(self) -> bool:
        """Whether signed work and deals are both to be staffed."""
        return np.unique(self.work.signed[self.work.need > 0]).size > 1

    @cached_property
    def exact(self) -> Shifts:
        """The people and cells that an `exact` booking closes to any further hours."""
        work, fixed = self.work, np.array(sorted(self.firm.exact), dtype=np.int64).reshape(-1, 3)
        cells = pd.DataFrame({"project": work.project, "period": work.period}).reset_index()
        both = cells.merge(pd.DataFrame(fixed, columns=["person", "project", "period"]))
        return Shifts.of(both["index"].to_numpy(), both["person"].to_numpy(), np.ones(len(both)))

    def is_exact(self, cell: Ints, person: Ints) -> Bools:
        """Whether each person works just what is booked on the cell. The arguments broadcast."""
        return np.isin(pair(cell, person), pair(self.exact.cell, self.exact.person))

    def allowed(self, cell: Ints, person: Ints) -> Bools:
        """Whether each person may be given hours, beyond any bookings, on the cell beside them."""
        eligible = self.eligible(cell, person)
        return eligible & ~self.is_exact(cell, person) if self.firm.exact else eligible

    def eligible(self, cell: Ints, person: Ints) -> Bools:
        """Whether each person can do the cell beside them, and no rule bars them from it."""
        kind = self.work.skill[cell]
        able = self.firm.people.efficiency[person, kind] > 0
        if self.never is None:
            return able
        return able & ~self.never[person, self.work.project[cell], kind]

    def with_presence_booked(self) -> "Problem":
        """The problem as the objectives that plan by period take it."""
        work = replace(self.work, booked=self.work.booked + self.covered(self.presence))
        return replace(self, work=work, bookings=Shifts.joined([self.bookings, self.presence]))

    def profit(self, person: Ints, kind: Ints, period: Ints | int) -> Floats:
        """Per standard hour, or NaN where a rate is missing. The arguments broadcast."""
        person, kind, periods = np.broadcast_arrays(person, kind, period)
        profit = np.zeros(person.shape)
        for when in np.unique(periods).tolist():
            then = periods == when
            profit[then] = profit_rates(self.firm, self.margin, when)[person[then], kind[then]]
        return profit

    def hourly_cost(self, person: Ints, kind: Ints, period: Ints | int) -> Floats:
        """What an hour worked adds to the objective, as a thing to minimise."""
        if self.objective == "min-cost":
            return np.nan_to_num(self.firm.rates.cost_by_period[person, period])
        sign = {"max-profit": -1.0, "min-profit": 1.0}.get(self.objective, 0.0)
        speed = self.firm.people.efficiency[person, kind]
        return sign * np.nan_to_num(self.profit(person, kind, period) * speed)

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

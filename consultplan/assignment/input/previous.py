"""The `--previous` plan, laid on this run's work."""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import Floats
from consultplan.assignment.input.work import Shifts, WorkCells, as_shifts
from consultplan.assignment.settings import Settings
from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours, previous_hours
from consultplan.firm.plans.chaining import PERIOD_COLUMNS, aligned_periods, positions
from consultplan.intake.cells.kinds import NOT_NEGATIVE, TEXT, Name
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Column, TableSchema

_FINGERPRINTS = TableSchema("periods", "", (Column("fingerprint", TEXT, ""),))
_LOADS = TableSchema(
    "utilisation",
    "",
    (
        Column("person", Name(), "", required=True),
        *PERIOD_COLUMNS,
        *(Column(name, NOT_NEGATIVE, "") for name in ("capacity", "hours")),
    ),
)


@dataclass(frozen=True)
class PreviousShifts:
    """The `--previous` plan on this run's calendar, and how far a plan may stray from it."""

    rows: PreviousHours
    shifts: Shifts  # the rows that could still stand
    resting: Shifts  # what its holders held without working
    spare: Floats  # [person, period]: the capacity that it left unused; read only for `steady`
    fingerprints: frozenset[str]
    max_moved_hours: float

    @property
    def held(self) -> Shifts:
        """Hours worked and hours resting, as one."""
        return Shifts.joined([self.shifts, self.resting])


def read_previous(
    firm: Firm, work: WorkCells, plan: SavedPlan, settings: Settings
) -> PreviousShifts:
    """Raises `InputError` if the folder holds another command's plan."""
    if not plan.has("assignments"):
        raise InputError(
            Fault("holds no plan of assign-staff, so --previous cannot use it", plan.folder)
        )
    rows, resting = previous_hours(firm, plan, "assignments"), Shifts.joined([])
    if plan.has("resting"):
        resting = as_shifts(firm, work, previous_hours(firm, plan, "resting"))
    spare = np.zeros(firm.people.capacity.shape)
    if settings.objective == "steady" and plan.has(_LOADS.name):
        table = plan.table(_LOADS)
        person = positions(table["person"], firm.people.names)
        period = aligned_periods(plan, table, firm.calendar)[0]
        known = (person >= 0) & (period >= 0) & (period < firm.calendar.periods)
        spare[person[known], period[known]] = (table["capacity"] - table["hours"])[known]
    marks = plan.table(_FINGERPRINTS)["fingerprint"] if plan.has(_FINGERPRINTS.name) else ()
    cap = np.inf if settings.max_moved_hours is None else settings.max_moved_hours
    return PreviousShifts(rows, as_shifts(firm, work, rows), resting, spare, frozenset(marks), cap)

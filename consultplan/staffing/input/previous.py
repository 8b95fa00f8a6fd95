"""The `--previous` plan, laid onto this calendar."""

from dataclasses import dataclass, replace

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours, previous_hours
from consultplan.firm.plans.chaining import SCHEDULE, aligned_periods, positions
from consultplan.intake.saved_plan import SavedPlan
from consultplan.staffing.input.windows import Dates
from consultplan.staffing.spec import SPEC


@dataclass(frozen=True)
class Earlier:
    dates: Dates
    """Periods before this calendar are below 0."""
    hours: PreviousHours


def read_earlier(firm: Firm, plan: SavedPlan) -> Earlier:
    if plan.command != SPEC.command:
        rule = f"holds a plan by {plan.command}, but --previous needs one by {SPEC.command}"
        raise InputError(Fault(rule, plan.folder))
    dates: Dates = {}
    elapsed = [replace(SCHEDULE, name="elapsed")] if plan.has("elapsed") else []
    for table in map(plan.table, (*elapsed, SCHEDULE)):
        projects = positions(table["project"], firm.projects.names).tolist()
        periods = aligned_periods(plan, table, firm.calendar)[0].tolist()
        for project, step, period in zip(projects, table["step"].tolist(), periods, strict=True):
            dates.setdefault(project, {})[int(step) - 1] = period
    return Earlier(dates, previous_hours(firm, plan, "staffing"))

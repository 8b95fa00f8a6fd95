"""The `--previous` plan, laid onto this calendar."""

from dataclasses import dataclass, replace

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours, previous_hours
from consultplan.firm.plans.chaining import SCHEDULE, aligned_periods, positions
from consultplan.intake.saved_plan import SavedPlan
from consultplan.staffing.input.windows import StepPeriods
from consultplan.staffing.spec import SPEC


@dataclass(frozen=True)
class PreviousStaffing:
    """When the previous plan ran each step, and whom it booked."""

    dates: StepPeriods
    """Periods before this calendar are below 0."""
    hours: PreviousHours


def read_previous(firm: Firm, plan: SavedPlan) -> PreviousStaffing:
    """Align a saved staff-projects plan with this firm's names and calendar."""
    if plan.command != SPEC.command:
        rule = f"holds a plan by {plan.command}, but --previous needs one by {SPEC.command}"
        raise InputError(Fault(rule, plan.folder))
    dates: StepPeriods = {}
    elapsed = [replace(SCHEDULE, name="elapsed")] if plan.has("elapsed") else []
    for table in map(plan.table, (*elapsed, SCHEDULE)):
        projects = positions(table["project"], firm.projects.names).tolist()
        periods = aligned_periods(plan, table, firm.calendar)[0].tolist()
        for project, step, period in zip(projects, table["step"].tolist(), periods, strict=True):
            dates.setdefault(project, {})[int(step) - 1] = period
    return PreviousStaffing(dates, previous_hours(firm, plan, "staffing"))

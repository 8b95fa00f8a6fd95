"""The `--previous` plan, laid onto this calendar."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import PreviousHours, previous_hours
from consultplan.firm.plans.chaining import saved_steps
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
    for table in ("elapsed", "schedule") if plan.has("elapsed") else ("schedule",):
        for project, step, period in np.transpose(saved_steps(firm, plan, table)).tolist():
            dates.setdefault(project, {})[step] = period
    return PreviousStaffing(dates, previous_hours(firm, plan, "staffing"))

"""What `plan` declares."""

from consultplan.spec import ModelSpec, OutputTable
from consultplan.weekly.bid.spec import DEALS
from consultplan.weekly.hiring.spec import HIRING, TRAINING
from consultplan.weekly.monday.settings import Settings

_DECISIONS = OutputTable(
    "decisions",
    "What needs a decision, the most pressing first.",
    {
        "rank": "By the money at stake, and by how soon it bites.",
        "topic": "`uncovered`, `risk`, `deal`, `start`, `hiring`, `idle` or `input`.",
        "subject": "The project, deal or kind of work.",
        "finding": "What is the matter.",
        "action": "What to do about it.",
    },
)
_RECORD = OutputTable(
    "record",
    "Each week's forecasts, beside what then happened. Every range should hold 8 times in 10.",
    {
        "made_on": "The first day of the period in which it was forecast.",
        "measure": "`hours` that employees work on projects, `revenue`, or a project's `finish`.",
        "project": "For `finish`: which one.",
        "until": "For `hours` and `revenue`: the last day that counts, from `made_on`.",
        "low": "One future in ten was below this.",
        "middle": "Half were.",
        "high": "One in ten was above this.",
        "actual": "What the timesheets show; blank until they cover those days.",
        "low_date": "For `finish`: the same as `low`.",
        "middle_date": "The same as `middle`.",
        "high_date": "The same as `high`.",
        "actual_date": "Its last day in the timesheets, once its `status` is `done`.",
        "held": "Whether what happened lay in the range; blank until that is known.",
    },
)

SPEC = ModelSpec(
    command="plan",
    question="What do we need to know and decide this week? Runs every model, and briefs you.",
    package="consultplan.weekly.monday",
    settings=Settings,
    figures={
        "shortfall_hours": "Standard hours of staffed work that nobody covers.",
        "moved_hours": "Hours taken off the teams of the earlier plan; 0 without one.",
        "placements": "People in roles, at any time.",
        "revenue": "Mean revenue inside the calendar.",
        "revenue_p10": "One future in ten is below this.",
        "revenue_p90": "One in ten is above this.",
        "margin": "Mean revenue less pay, outside cost and late cost; null without cost rates.",
        "margin_p10": "One future in ten is below this.",
        "margin_p90": "One in ten is above this.",
        "projects_at_risk": "How many signed projects may be late or over budget.",
        "at_risk": "Their names, the likeliest first.",
        "sellable_hours": "Idle hours that could be sold without risk to full-price work.",
        "decisions": "The rows of `decisions`.",
        "forecasts_checked": "Rows of `record` whose outcome is known.",
        "forecasts_held": "Those of them whose range held.",
        "what_if": "This is a trial, and not the plan that is sent out and kept to.",
        "parts": "The parts that ran, each with its folder.",
        "skipped": "Each part that did not run, and why.",
    },
    outputs=(_DECISIONS, _RECORD, DEALS, HIRING, TRAINING),
    costs=("margin", "margin_p10", "margin_p90"),
    runs_models=True,
)

"""What `forecast` declares."""

from consultplan.forecast.settings import Settings
from consultplan.spec import PERIOD_COLUMNS, Foundation, ModelSpec, OutputTable

LEVELS = {"p10": 0.1, "p50": 0.5, "p90": 0.9}
"""The ends and the middle of every range, by the suffix of their columns."""
_IN_WORDS = {
    "p10": "One future in ten is below this.",
    "p50": "Half of the futures are.",
    "p90": "One in ten is above this.",
}


def _ranged(name: str, about: str) -> dict[str, str]:
    return {name: about, **{f"{name}_{level}": words for level, words in _IN_WORDS.items()}}


_COSTS = (*_ranged("pay", ""), *_ranged("margin", ""))
_MONEY = {
    **_ranged("revenue", "Mean revenue inside the calendar."),
    **_ranged("revenue_signed", "The part of it from signed work."),
    **_ranged("revenue_pipeline", "The part from deals that are still open."),
    **_ranged("pay", "Mean pay: employees' gross hours, and the hours that contractors work."),
    **_ranged("outside_cost", "Mean cost of work that is bought in."),
    **_ranged("late_cost", "Mean cost of periods past a due date."),
    **_ranged("margin", "Mean revenue less pay, outside cost and late cost."),
    **_ranged("utilisation", "Employees' mean hours on projects, over gross hours less leave."),
}
_PROJECTS = OutputTable(
    "projects",
    "Each live project, as if it were won.",
    {
        "project": "Which one.",
        "win_probability": "The chance that it goes ahead.",
        "hours_worked": "Its hours in the timesheets.",
        "hours_p10": "Hours at completion, past ones included. One future in ten needs fewer.",
        "hours_p50": "Half do.",
        "hours_p90": "One in ten needs more.",
        "finish_p50_date": "The working day by which half of the futures finish; blank for never.",
        "finish_p85_date": "The same for 85 in 100.",
        "p_late": "The chance that it finishes after `due`; blank without one.",
        "p_over_budget": "The chance that its burn passes `budget`; blank without one.",
        "status": "`signed` or `open`.",
        "billing": "`fixed` or `time`.",
        "due_date": "The day by which it is promised.",
        "planned_finish_date": "When it ends if nothing slips or waits.",
        "finish_p50": "The period of `finish_p50_date`, counted from 1.",
        "finish_p85": "The period of `finish_p85_date`.",
        "p_unfinished": "The chance that it is still not done when the replay ends.",
        "delay_days": "Mean working days past its planned finish; periods, without dates.",
        "hours_assumed": "Planned for past periods that no timesheet covers, so taken as done.",
        "hours_short": "Mean hours by which it falls behind, or that are bought in.",
        "budget": "Its `revenue`: the fee, or the most that may be billed.",
        "burn_to_date": "Its past hours, at bill rates.",
        "burn_p10": "All its hours at bill rates, at completion. One future in ten is below this.",
        "burn_p50": "Half are.",
        "burn_p90": "One in ten is above this.",
        "earned_to_date": "Revenue from before the calendar, which no other figure counts.",
        "revenue": "Its mean revenue inside the calendar.",
        "at_risk": "For signed work: `late`, `over budget`, both, or blank; see `--risk`.",
    },
)
_MONTHS = OutputTable(
    "months",
    "Money by calendar month. Means add up over the months; ranges do not.",
    {
        "month": "Such as `2027-03`; the period's number in a calendar without a start.",
        **_MONEY,
        "working_days": "The firm's working days of that month that lie inside the calendar.",
    },
    costs=_COSTS,
)
_SHORT = OutputTable(
    "short",
    "Where our own people do not keep up, by kind of work and period, over all futures.",
    {
        "skill": "In which skill.",
        "grade": "At which grade, if the work names one.",
        **PERIOD_COLUMNS,
        "hours_short": "Mean hours by which work falls further behind, or that are bought in.",
        "signed_hours_short": "The part of them on signed work.",
        "hours_waiting": "Mean hours carried over at the period's end.",
        "hours_bought": "Mean hours bought in.",
        "p_short": "The chance that any hours are short.",
    },
)
_FUTURES = OutputTable(
    "futures",
    "Each future's totals. Runs with one seed and as many futures can be subtracted row by row.",
    {
        "future": "Its number, from 1.",
        "deals_won": "How many open deals are won in it.",
        "revenue": "Inside the calendar.",
        "pay": "The same.",
        "outside_cost": "The same.",
        "late_cost": "The same.",
        "margin": "Revenue less the three costs.",
        "hours_short": "Hours by which work falls behind, or that are bought in.",
        "signed_delay_days": "Working days past their planned finish, summed over signed projects.",
    },
    costs=("pay", "margin"),
)

SPEC = ModelSpec(
    command="forecast",
    question="What will we earn each month, and which projects will be late or over budget?",
    package="consultplan.forecast",
    seeks_best=False,
    settings=Settings,
    figures={
        **_MONEY,
        "p_loss": "The chance that the margin is below 0.",
        "projects_at_risk": "How many signed projects may be late or over budget; see `--risk`.",
        "at_risk": "Their names, the likeliest first.",
        "hours_short": "Mean hours by which work falls behind, or that are bought in.",
        "hours_bought": "The part of them that is bought in.",
        "hours_waiting": "Mean hours still carried over when the calendar ends.",
        "signed_delay_days": "Mean working days past their planned finish, over all signed work.",
        "scenarios": "Futures played: fewer than were asked for if the time limit passed.",
    },
    outputs=(_PROJECTS, _MONTHS, _SHORT, _FUTURES),
    needs=(("people",), ("demand", "templates")),
    costs=(*_COSTS, "p_loss"),
    builds_on=Foundation(
        "assign-staff",
        tables=("assignments", "staffing"),
        settings={"objective": "steady", "method": "auto", "allow_shortfall": True},
    ),
)

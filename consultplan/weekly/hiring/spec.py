"""The tables of advice on hiring and training."""

from consultplan.spec import OutputTable

HIRE, BUY_IN, WAIT, NO_HIRE = "hire", "buy in", "wait", "does not pay"
_RANGE = {
    "margin_gained_p10": "One future in ten gains less than this.",
    "margin_gained_p90": "One in ten gains more.",
    "p_pays": "The chance that it gains anything.",
}
HIRING = OutputTable(
    "hiring",
    "Hires for the work that is short, best first. Each is weighed alone, inside the calendar.",
    {
        "skill": "In which skill.",
        "grade": "At which grade, if the work names one.",
        "start": "Their first day; the period's number in a calendar without a start.",
        "advice": "`hire`; `buy in`, which gains more; `wait`, as it loses in most futures; or "
        "`does not pay`.",
        "hours_short": "Mean hours of that work that are short or waiting from then on.",
        "pay": "Their whole pay from then on, busy or not.",
        "margin_gained": "Mean margin gained, net of that pay.",
        **_RANGE,
        "gain_over_buying_in": "The same mean, if all that is short were bought in either way.",
        "what_if": "The value of `--hire` with which `forecast` shows this hire.",
    },
    costs=("pay", "margin_gained", *_RANGE, "gain_over_buying_in"),
)
TRAINING = OutputTable(
    "training",
    "People with idle time who would gain by learning a neighbouring skill at their own grade.",
    {
        "person": "Who.",
        "skill": "The skill to learn.",
        "grade": "Their grade, if the work names one.",
        "start": "From when the skill is taken to be of use.",
        "idle_hours": "Hours that the plan leaves them free from then on.",
        "margin_gained": "Mean margin gained from then on, before the cost of any course.",
        **_RANGE,
    },
    costs=("margin_gained", *_RANGE),
)

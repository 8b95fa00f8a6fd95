"""What `learn` declares."""

from consultplan.learning.settings import Settings
from consultplan.spec import Ignored, ModelSpec, OutputTable

_RATIOS = OutputTable(
    "ratios",
    "Actual ÷ estimate of finished work: of all of it, by size and by skill.",
    {
        "by": "`all`, `size` or `skill`.",
        "group": "The range of estimates, or the skill.",
        "tasks": "Pieces of finished work.",
        "estimate_hours": "Their estimates, in all.",
        "actual_hours": "What they took.",
        "ratio_p10": "One in ten took less than this multiple of its estimate.",
        "ratio_p50": "Half did.",
        "ratio_p90": "One in ten took more.",
        "share_over": "The share that took more than its estimate.",
    },
)
_BACKTEST = OutputTable(
    "backtest",
    "How forecasts did that knew only the work finished before.",
    {
        "forecast": "`tasks`, `projects`, `months` or `work left`.",
        "cases": "How many were forecast.",
        "held_80": "The share that fell in the range meant to hold 8 in 10.",
        "below": "The share that fell below it.",
        "above": "The share that fell above it.",
        "held_p85": "The share at or under the figure meant to cover 85 in 100.",
        "pinball_loss": "Mean pinball loss of the range and its middle, over the mean estimate.",
        "rival": "A simpler way to forecast the same.",
        "rival_held_80": "Its `held_80`.",
        "rival_pinball_loss": "Its `pinball_loss`.",
    },
)
_TOTALS = OutputTable(
    "totals",
    "Each past project and month, beside what would have been forecast when it began.",
    {
        "forecast": "`projects` or `months`.",
        "name": "Which one.",
        "estimate_hours": "Its estimates, in all.",
        "actual_hours": "What it took.",
        "hours_p10": "The low end of the range forecast.",
        "hours_p50": "Its middle.",
        "hours_p90": "Its high end.",
        "pinball_loss": "Of that forecast, in hours.",
        "rival_pinball_loss": "Of the rival's.",
    },
)

SPEC = ModelSpec(
    command="learn",
    question="How do our estimates run, and would ranges learnt from them have held?",
    package="consultplan.learning",
    seeks_best=False,
    settings=Settings,
    figures={
        "tasks": "Pieces of finished work.",
        "ratio_total": "All their hours over all their estimates.",
        "ratio_p10": "One in ten took less than this multiple of its estimate.",
        "ratio_p50": "Half did.",
        "ratio_p90": "One in ten took more.",
        "project_correlation": "How far the overruns of one project's rows go together.",
        "month_correlation": "The same for rows begun in one month.",
        "tasks_tested": "Tasks that had enough history before them to be forecast.",
        "tasks_held_80": "The share of those that fell in the range meant to hold 8 in 10.",
        "tasks_held_p85": "The share at or under the figure meant to cover 85 in 100.",
        "projects_held_80": "The share of projects' totals that fell in their range.",
        "months_held_80": "The same for months.",
        "work_left_held_80": "The same for the work left on open tasks.",
    },
    outputs=(_RATIOS, _BACKTEST, _TOTALS),
    needs=(("estimates", "timesheets"),),
    ignores=(Ignored(("leave", "bookings", "rules", "links", "stages", "templates")),),
)

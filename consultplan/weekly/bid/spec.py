"""What `bid` declares, and the table of all open deals that the weekly plan takes from it."""

from consultplan.spec import ModelSpec, OutputTable
from consultplan.weekly.bid.settings import Settings

_MARGIN = {
    "margin_gained": "Mean margin with the deal won, less that with it lost, over its whole life.",
    "margin_gained_p10": "One future in ten gains less than this.",
    "margin_gained_p90": "One in ten gains more.",
}
_STARTS = OutputTable(
    "starts",
    "What the deal takes and brings at every start, those past `latest_start` too.",
    {
        "start": "Its first day; the period's number in a calendar without a start.",
        "period": "The period of that day, counted from 1.",
        "hours_short": "The fewest of its hours that our own people cannot do beside signed work.",
        "outside_cost": "What buying those in costs; blank if some have no `external_rate`.",
        "hours_moved": "The fewest hours to take from people in the plan, to make room for it.",
        "signed_delay_days": "With nothing bought in: working days added to signed work, in all.",
        **_MARGIN,
        "lowest_fee": "The revenue at which `margin_gained` would be 0.",
        "late_cost": "Its own mean cost of passing a stated `due`.",
        "in_window": "The client allows this start: by `latest_start`, and in time for `due`.",
        "lacking": "The skills of the hours short, the largest first.",
        "broken_link": "A link that this start would break, in words.",
    },
    costs=(*_MARGIN, "lowest_fee"),
)
_TEAM = OutputTable(
    "team",
    "Whom assign-staff puts on the deal at `best_start`, moving others as little as it can.",
    {
        "person": "Who.",
        "skill": "In which skill.",
        "grade": "The role's grade, if it names one.",
        "hours": "Their hours on it, in all.",
        "first": "The first period in which they work on it, by its first day or its number.",
        "last": "The last one.",
    },
)
DEALS = OutputTable(
    "deals",
    "Each open deal's earliest start and what it would gain, as `bid` finds them.",
    {
        "project": "Which one.",
        "win_probability": "The chance that it is won.",
        "fee": "Its `revenue`.",
        "asked_start": "The first start that the client allows.",
        "earliest_start": "The first at which our own people can do it; blank if there is none.",
        "in_window": "The client allows `earliest_start`.",
        "hours_short": "Hours that our own people cannot do at `asked_start`.",
        "reason": "Why it cannot start at `asked_start`, or at all.",
        **_MARGIN,
        "margin_gained": "Mean gain at `earliest_start`; at `asked_start` if there is none.",
    },
    costs=tuple(_MARGIN),
)

SPEC = ModelSpec(
    command="bid",
    question="Should we bid for this deal, and when could we start?",
    package="consultplan.weekly.bid",
    seeks_best=False,
    settings=Settings,
    figures={
        "deal": "Its name.",
        "decision": "`bid`, `bid with outside help`, `bid for a later start` or `do not bid`.",
        "earliest_start": "The first start that our own people can do without harm to signed work.",
        "reason": "Why there is no such start, or why it is not the first that the client allows.",
        "lacking": "The skills that are short in that case, the largest first.",
        "best_start": "The start that gains most, of those that the client allows if any pays.",
        **_MARGIN,
        "margin_at_earliest_start": "`margin_gained` if it starts at `earliest_start`.",
        "lowest_fee": "The revenue at which it gains nothing. Salaries are paid either way.",
        "full_cost": "`lowest_fee`, and the pay for the hours that employees would work on it.",
        "fee": "Its `revenue`.",
        "hours": "Its standard hours, in all.",
        "hours_short": "Those that our own people cannot do at `best_start`.",
        "outside_cost": "What buying them in costs.",
        "hours_moved": "The fewest hours to take from people in the plan, for `best_start`.",
        "signed_delay_days": "Working days added to signed work then, if nothing is bought in.",
        "team": "The people in `team.csv`, the most hours first.",
    },
    outputs=(_STARTS, _TEAM),
    needs=(("people",), ("demand", "templates")),
    costs=(*_MARGIN, "margin_at_earliest_start", "lowest_fee", "full_cost"),
)

"""What assign-staff reads and reports."""

from consultplan.assignment.settings import Settings
from consultplan.spec import CHANGES, PERIOD_COLUMNS, UTILISATION, ModelSpec, OutputTable

_FIGURES = {
    "objective": "The objective that was sought.",
    "profit": "Profit of all assignments, bookings included; null where a rate is missing.",
    "cost": "Hours worked times `cost_rate`; null where a rate is missing.",
    "bound": "No plan that covers as much and moves as little has a better profit (or cost).",
    "gap": "The distance from the plan to `bound`, as a share of it.",
    "demand_hours": "Standard hours of demand of the projects that are staffed.",
    "covered_hours": "The part of that demand that our people cover, bookings included.",
    "bought_in_hours": "The part that the `--from` schedule buys in.",
    "shortfall_hours": "The part that nobody covers.",
    "shortfall_bound": "No plan leaves less uncovered.",
    "shortfall_without_rules": "The least shortfall without team rules or a cap on moves.",
    "causes": "What causes the shortfall: `capacity`, or the settings at fault.",
    "assigned_hours": "Hours worked, bookings included.",
    "booked_hours": "Hours of the bookings that were kept.",
    "utilisation": "`assigned_hours` over all hours available.",
    "peak_utilisation": "The highest utilisation of any person in any period.",
    "bench_hours": "Unused capacity of people who are on the bench.",
    "mean_team_size": "People on a project in a period, on average.",
    "largest_team": "The most people on a project in one period.",
    "handovers": "Times that someone joins a project's skill that others staffed just before.",
    "moved_hours": "With `--previous`: the sum of the decreases from that plan.",
    "changed_bookings": "With `--previous`: the rows of `changes`.",
    "least_moved_hours": "When `max_moved_hours` is too low for any plan: the fewest found.",
    "deals_included": "Open deals that are staffed.",
    "deals_left_out": "Open deals that are not.",
}
_ASSIGNMENTS = OutputTable(
    "assignments",
    "Who works how long on what, bookings included. It holds no rates.",
    {
        "person": "Who.",
        "project": "On which project.",
        "skill": "In which skill.",
        **PERIOD_COLUMNS,
        "hours": "Hours worked.",
        "work": "Standard hours delivered.",
    },
)
_PRICES = OutputTable(
    "prices",
    "Shadow prices: what one more hour would change, without team rules or a previous plan.",
    {
        "kind": "`capacity` for an hour of a person, `demand` for a standard hour of a skill.",
        "person": "Whose capacity.",
        "skill": "Which skill's demand.",
        **PERIOD_COLUMNS,
        "price": "The change in profit (in cost, under `min-cost`); blank under `balance`.",
        "shortfall_change": "The change in the shortfall.",
    },
    rates=True,
)
_TEAMS = OutputTable(
    "teams",
    "Each project's team.",
    {
        "project": "Which project.",
        "people": "Everyone who works on it at some time.",
        "mean_team_size": "People in a period, on average.",
        "largest_team": "The most people in one period.",
        "handovers": "Times that someone joins a skill that others staffed just before.",
        "hours": "Hours worked.",
    },
)
_BENCH = OutputTable(
    "bench",
    "Spells in which less than half of someone's capacity is used.",
    {
        "person": "Who.",
        "skills": "What they could do.",
        **PERIOD_COLUMNS,
        "last_period": "The last period of the spell.",
        "last_period_start": "Its first day, when the calendar has a start.",
        "idle_hours": "Unused capacity in the spell.",
    },
)
_PERIODS = OutputTable(
    "periods",
    "Demand and its cover in each period.",
    {
        **PERIOD_COLUMNS,
        "demand_hours": "Standard hours of demand.",
        "bought_in_hours": "The part that is bought in.",
        "shortfall_hours": "The part that nobody covers.",
        "capacity": "Everyone's capacity.",
        "hours": "Hours worked.",
        "fingerprint": "Lets `--previous` see that nothing in the period has changed.",
    },
)
_SHORTAGE = OutputTable(
    "shortage",
    "With a shortfall: the skills that compete, and the people they compete for.",
    {
        **PERIOD_COLUMNS,
        "cause": "`capacity`, or the settings at fault.",
        "skills": "The skills that compete.",
        "people": "The people who have those skills and hours to give.",
        "hours_needed": "Standard hours of those skills, less bookings and bought-in hours.",
        "hours_available": "Standard hours that those people can deliver, given the cause.",
        "shortfall_hours": "The difference.",
    },
)
_UNCOVERED = OutputTable(
    "uncovered",
    "With a shortfall: the demand that the best partial plan leaves open.",
    {
        "project": "Which project.",
        "skill": "Which skill.",
        **PERIOD_COLUMNS,
        "demand_hours": "Standard hours of demand.",
        "shortfall_hours": "The part that nobody covers.",
    },
)
_REMEDIES = OutputTable(
    "remedies",
    "With a shortfall or bought-in hours: ways out, best first. Each is re-solved on its own.",
    {
        "rank": "By hours saved; among equals relax, train, hire, then buy in.",
        "action": "`relax` a setting, `train`, `hire` or `buy in`.",
        "person": "Who to train.",
        "skill": "In which skill.",
        "setting": "Which setting to relax.",
        **PERIOD_COLUMNS,
        "hours_saved": "Standard hours that are no longer short, or no longer bought in.",
        "hours_left": "Standard hours that still are.",
        "saving": "Outside help avoided at `external_rate`, before any pay; below 0 for `buy in`.",
        "advice": "The remedy in words.",
    },
)

SPEC = ModelSpec(
    command="assign-staff",
    question="Who does which hours of which project?",
    package="consultplan.assignment",
    settings=Settings,
    figures=_FIGURES,
    outputs=(
        _ASSIGNMENTS,
        UTILISATION,
        _PRICES,
        _TEAMS,
        _BENCH,
        _PERIODS,
        CHANGES,
        _SHORTAGE,
        _UNCOVERED,
        _REMEDIES,
    ),
    needs=(("people",), ("demand",)),
)

"""What assign-staff reads and reports."""

from consultplan.assignment.settings import Settings
from consultplan.spec import CHANGES, PERIOD_COLUMNS, UTILISATION, Ignored, ModelSpec, OutputTable

_FIGURES = {
    "objective": "The objective that was sought.",
    "profit": "Profit of all assignments, bookings included; null where a rate is missing.",
    "cost": "Hours worked times `cost_rate`; null where a rate is missing.",
    "bound": "No plan that covers as much and moves as little has a better profit or cost; "
    "under `steady`, the same as `placements_bound`.",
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
    "roles": "Needs of a project for one skill and grade, with demand or a booking.",
    "placements": "People in roles, at any time.",
    "placements_bound": "Under `steady`: no plan that covers as much of each role has fewer.",
    "resting_hours": "Standard hours of rates that rest while their holder is briefly away.",
    "deals_included": "Open deals that are staffed.",
    "deals_left_out": "Open deals that are not.",
}
_GRADE = {"grade": "The grade of the work, where demand names one."}
_ROLE = {"project": "Which project.", "skill": "Which skill.", **_GRADE}
_SPAN = {
    "period": "Its first period, counted from 1.",
    "period_start": "That period's first day, when the calendar has a start.",
    "last_period": "Its last period.",
    "last_period_start": "That period's first day, when the calendar has a start.",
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
        **_GRADE,
        "task": "The tasks of that role in that period.",
    },
)
_PLACEMENTS = OutputTable(
    "placements",
    "Each person in each role, the main holder first.",
    {
        "person": "Who.",
        **_ROLE,
        **_SPAN,
        "stints": "Unbroken runs of the role's periods. A rest breaks none.",
        "usual_hours": "The median of their hours in a period, resting ones included.",
        "hours": "Hours worked.",
        "resting_hours": "Hours that they hold while briefly away.",
        "reason": "`lead`, `must` or `booked` where the input put them there.",
    },
)
_ROLES = OutputTable(
    "roles",
    "Each project's need for one skill and grade, and how it is met.",
    {
        **_ROLE,
        **_SPAN,
        "demand_hours": "Standard hours of demand.",
        "hours": "Hours worked.",
        "resting_hours": "Standard hours that rest.",
        "shortfall_hours": "Standard hours that nobody covers.",
        "placements": "How many people hold it at some time.",
        "people": "Who they are, the main holder first.",
    },
)
_RESTING = OutputTable(
    "resting",
    "Under `steady`, when there are any: hours of a rate that rest while its holder is away.",
    {"person": "The holder.", **_ROLE, **PERIOD_COLUMNS, "hours": "Hours that are not worked."},
)
_PACE = OutputTable(
    "pace",
    "Under `steady`, when there are any: hours of flexible totals moved between periods, past ones "
    "too. The next plan reads it, to know what is left.",
    {**_ROLE, **PERIOD_COLUMNS, "hours_ahead": "Standard hours more than at an even pace."},
)
_PRICES = OutputTable(
    "prices",
    "Shadow prices: what one more hour would change, without team rules or a previous plan.",
    {
        "kind": "`capacity` for an hour of a person, `demand` for a standard hour of a skill.",
        "person": "Whose capacity.",
        "skill": "Which skill's demand.",
        **PERIOD_COLUMNS,
        "price": "The change in profit (in cost, under `min-cost`); blank under `balance` and "
        "`steady`.",
        "shortfall_change": "The change in the shortfall.",
        **_GRADE,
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
        "resting_hours": "The part of the demand that rests during short absences.",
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
        **_GRADE,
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
        **_GRADE,
        "net_saving": "`saving` less a hire's whole pay, busy or not, from `period` on.",
    },
    costs=("net_saving",),
)

_STEADY_FACTS = (
    *("people.target_utilisation", "people.contractor"),
    *("projects.same_team", "demand.flexible"),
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
        _PLACEMENTS,
        _ROLES,
        _RESTING,
        _PACE,
    ),
    needs=(("people",), ("demand", "templates")),
    ignores=(Ignored(_STEADY_FACTS, unless={"objective": ("steady",)}),),
    costs=("profit", "cost", "bound", "gap"),
)

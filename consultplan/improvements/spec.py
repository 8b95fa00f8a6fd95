"""What `schedule-improvements` reads and reports."""

from consultplan.improvements.settings import Settings
from consultplan.intake.cells.kinds import NOT_NEGATIVE, POSITIVE, SKILL, STEP, Name, When
from consultplan.intake.schema import Column, TableSchema
from consultplan.spec import PERIOD_COLUMNS, Ignored, ModelSpec, OutputTable

OFFERS = TableSchema(
    "offers",
    "Improvement projects that could be sold, each whole or not at all.",
    (
        Column("offer", Name(), "Its name.", required=True),
        Column("skill", SKILL, "The skill that it needs; may be blank if everyone is one pool."),
        Column("hours", POSITIVE, "Standard hours in each period that it runs.", required=True),
        Column("duration", STEP, "Periods that it runs, without a break.", "1"),
        Column("earliest_start", When(), "Its first possible start; blank for period 1."),
        Column("latest_start", When(closing=True), "Its last possible start; blank for any."),
        Column("price", NOT_NEGATIVE, "What the whole offer earns.", required=True),
    ),
    key=("offer",),
)

_IMPROVEMENTS = OutputTable(
    "improvements",
    "The hours to sell. With `offers`, the hours that the chosen ones take.",
    {
        **PERIOD_COLUMNS,
        "skill": "In which skill.",
        "hours": "Standard hours.",
        "grade": "At which grade, where demand names grades.",
    },
)
_OUTLOOK = OutputTable(
    "outlook",
    "Each period's load against capacity, measured on fresh scenarios.",
    {
        **PERIOD_COLUMNS,
        "capacity": "Standard hours, with everyone in their best skill.",
        "load_p10": "Full-price load, bookings included, that 10% of scenarios stay below.",
        "load_p50": "Its median.",
        "load_p90": "The load that 90% of scenarios stay below.",
        "hours": "Hours sold in the plan.",
        "sellable_hours": "Hours that could be sold freely; differs from `hours` only with offers.",
        "risk_before": "Chance of overbooking if nothing is sold.",
        "risk": "Chance of overbooking with the plan.",
        "risk_se": "Its standard error.",
        "utilisation_before": "Expected utilisation if nothing is sold.",
        "utilisation": "Expected utilisation with the plan.",
        "too_full": "Full-price work alone uses up the risk allowed, so nothing is sold.",
        "overload_hours": "Hours left uncovered at the risk allowed (the paper's d2).",
        "short_skill": "The skill that an overloaded period lacks most.",
        "short_grade": "Its grade, where demand names grades.",
        "risk_added": "Chance that the hours sold leave more full-price work uncovered.",
    },
)
_DRIVERS = OutputTable(
    "drivers",
    "The projects whose luck decides whether a period is overbooked, largest share first.",
    {
        "project": "Which project.",
        "win_probability": "Its chance of being won.",
        "share": "Its share of the above-average load in overbooked periods.",
        "period": "The period in which it matters most.",
        "period_start": PERIOD_COLUMNS["period_start"],
        "extra_hours": "Hours above its average that it needs when that period is overbooked.",
        "risk_if_won": "For an open deal, that period's chance of overbooking if it is won.",
        "risk_if_lost": "The same if it is lost.",
    },
)
_OFFERS_SOLD = OutputTable(
    "offers",
    "With `offers`: the ones to sell, and when.",
    {
        "offer": "Which offer.",
        "skill": "Its skill.",
        "start": "Its first period.",
        "start_date": "That period's first day, when the calendar has a start.",
        "end": "Its last period.",
        "hours": "Standard hours a period.",
        "price": "What it earns.",
    },
)

SPEC = ModelSpec(
    command="schedule-improvements",
    question="How many idle hours can we sell at a discount without risking full-price work?",
    package="consultplan.improvements",
    settings=Settings,
    figures={
        "method": "The method used.",
        "total_hours": "Hours sold in the plan.",
        "sellable_hours": "Hours that could be sold freely; differs only with offers.",
        "revenue": "The prices of the offers sold.",
        "offers_sold": "How many offers are sold.",
        "bound": "On the planning scenarios, no plan sells more hours, or with offers earns more.",
        "gap": "How far the plan is below `bound`, as a share of it.",
        "mean_utilisation": "Expected utilisation with the plan, averaged over periods.",
        "mean_utilisation_se": "Its standard error.",
        "mean_utilisation_before": "The same if nothing is sold.",
        "risk_worst_period": "The highest chance of overbooking in any one period.",
        "risk_worst_period_se": "Its standard error.",
        "risk_any_period": "The chance that at least one period is overbooked.",
        "risk_any_period_se": "Its standard error.",
        "risk_any_period_before": "The same chance if nothing is sold.",
        "risk_open_periods": "What `risk` limits: that chance (`joint`) or the worst period's "
        "(otherwise), leaving out periods that are too full. Under `--risk-of added` it counts "
        "only what selling adds.",
        "risk_open_periods_se": "Its standard error.",
        "periods_too_full": "Periods that sell nothing, as full-price work uses up the risk.",
        "utilisation_shortfall": "How far `mean_utilisation` is below its target (the paper's d1).",
        "overload_hours": "Hours left uncovered at the risk allowed, in all (the paper's d2).",
        "scenarios": "Scenarios planned on.",
        "test_scenarios": "Fresh scenarios on which risk and utilisation were measured.",
    },
    outputs=(_IMPROVEMENTS, _OUTLOOK, _DRIVERS, _OFFERS_SOLD),
    tables=(OFFERS,),
    needs=(("people",), ("demand", "templates")),
    ignores=(
        Ignored(("rules", "projects.client", "projects.lead", "projects.same_team")),
        Ignored(("people.target_utilisation", "people.contractor", "demand.flexible")),
    ),
)

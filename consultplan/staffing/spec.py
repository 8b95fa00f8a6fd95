"""What staff-projects reads and writes."""

from consultplan.intake.cells.kinds import NOT_NEGATIVE, POSITIVE, SKILL, YES_NO
from consultplan.intake.schema import Column, TableSchema
from consultplan.spec import CHANGES, PERIOD_COLUMNS, UTILISATION, Ignored, ModelSpec, OutputTable
from consultplan.staffing.baselines.recipe import GENERATOR
from consultplan.staffing.settings import Settings

TIERS = TableSchema(
    "tiers",
    "Outside help that gets dearer within one work package. The last tier has no limit.",
    (
        Column("skill", SKILL, "Which skill; blank for all that have no rows of their own."),
        Column("above", POSITIVE, "Hours bought in at lower rates first.", required=True),
        Column("external_rate", NOT_NEGATIVE, "The rate from there on.", required=True),
    ),
    key=("skill", "above"),
)
_STEP_COLUMNS = {"project": "Which project.", "step": "Its step, from 1.", **PERIOD_COLUMNS}
_GRADE = {"grade": "At which grade, if the work names one."}

SPEC = ModelSpec(
    command="staff-projects",
    question="When should each project run, and with whom, so that outside help costs least?",
    package="consultplan.staffing",
    settings=Settings,
    tables=(TIERS,),
    columns={
        "projects": (Column("may_pause", YES_NO, "Whether it may rest between steps.", "yes"),)
    },
    needs=(("people",), ("demand",)),
    ignores=(
        Ignored(("people.target_utilisation", "people.contractor", "demand.flexible")),
        Ignored(("projects.lead", "projects.same_team")),
    ),
    generator=GENERATOR,
    figures={
        "method": "The method that made the plan.",
        "expected_cost": "The expected bill for outside help: exact, or sampled if staff move.",
        "lower_bound": "No plan has a lower `total_cost`; at 99% confidence if that is sampled.",
        "gap": "`total_cost` less `lower_bound`, over `total_cost`; 0 when that is 0.",
        "external_hours": "Standard hours expected to be bought in, weighted by chance of winning.",
        "ev_forecast": "The bill that a plan on mean sizes claims; null when not compared.",
        "ev_expected_cost": "What that plan's bill would really be.",
        "budget_bias": "`ev_expected_cost` less `ev_forecast`.",
        "budget_bias_rel": "`budget_bias` over `ev_expected_cost`.",
        "vss": "The value of the stochastic solution: that plan's total cost less `total_cost`.",
        "vss_rel": "`vss` over that plan's total cost.",
        "cost_p50": "The median bill, by simulation.",
        "cost_p90": "The bill that is exceeded one time in ten.",
        "cost_cvar95": "The mean bill in the worst twentieth of outcomes.",
        "utilisation": "Hours booked over hours available.",
        "expected_utilisation": "Booked hours expected to be used, over hours available.",
        "moved_hours": "Hours taken off the `--previous` plan's rows; 0 without one.",
        "moved_steps": "Steps in another period than in the `--previous` plan; 0 without one.",
        "best_hire_saving": "With `--advice`: the most that one hire saves.",
        "best_training_saving": "With `--advice`: the most that one training saves.",
        "late_cost": "What finishing past `due` costs, weighted by chance of winning.",
        "total_cost": "`expected_cost` plus `late_cost`: what the plan makes least.",
        "late_projects": "Projects that finish past their `due`.",
        "reassign": "The rule for idle hours under which the bill is worked out.",
        "expected_cost_error": "The standard error of `expected_cost`; 0 when that is exact.",
        "futures": "The fresh futures that `expected_cost` is the mean of; 0 when it is exact.",
        "reassign_saving": "Under `none`: roughly what `any` would save on this schedule.",
    },
    outputs=(
        OutputTable("schedule", "When each step inside the calendar runs.", _STEP_COLUMNS),
        OutputTable(
            "staffing",
            "Who works on what, bookings included.",
            {
                "person": "Who.",
                "project": "On which project.",
                "skill": "In which skill.",
                **PERIOD_COLUMNS,
                "hours": "Hours worked.",
                "work": "Standard hours delivered.",
                **_GRADE,
            },
        ),
        OutputTable(
            "external",
            "Each work package that may need outside help.",
            {
                **_STEP_COLUMNS,
                "skill": "In which skill.",
                "demand": "Its mean size in standard hours.",
                "work": "Standard hours booked from staff.",
                "hours": "Standard hours expected to be bought in, if the project is won.",
                "chance": "The chance that any are needed, if it is won.",
                "win_probability": "The chance that it is won.",
                "expected_cost": "The expected bill, that chance included.",
                **_GRADE,
            },
        ),
        UTILISATION,
        OutputTable(
            "prices",
            "What one more standard hour of each skill would save, with the schedule as it is.",
            {"skill": "Which skill.", **PERIOD_COLUMNS, "price": "The expected saving.", **_GRADE},
        ),
        OutputTable("elapsed", "Steps taken as done before the calendar, if any.", _STEP_COLUMNS),
        CHANGES,
        OutputTable(
            "advice",
            "With `--advice`: the best hires and trainings, each on its own and re-solved.",
            {
                "action": "`hire` or `train`.",
                "person": "Whom to train.",
                "skill": "In which skill.",
                "period": "From which period.",
                "period_start": PERIOD_COLUMNS["period_start"],
                "efficiency": "The efficiency assumed in that skill.",
                "hours": "A hire's hours from then on.",
                "saving": "The fall in expected outside cost, before pay and with no step moved.",
                **_GRADE,
            },
        ),
        OutputTable(
            "late",
            "Each project that finishes past its `due`, if any does.",
            {
                "project": "Which project.",
                "due": "The last period in which it would be on time.",
                "finish": "The period in which it finishes.",
                "periods_late": "The difference.",
                "late_cost": "What that costs, weighted by its chance of winning.",
            },
        ),
    ),
)

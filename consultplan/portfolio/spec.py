"""What `robust-portfolio` reads and reports."""

from consultplan.intake.cells.kinds import (
    NOT_NEGATIVE,
    PROBABILITY,
    Number,
    When,
)
from consultplan.intake.limits import PERIODS
from consultplan.intake.schema import Column, TableSchema
from consultplan.portfolio.settings import GeneratorSettings, Settings
from consultplan.spec import PERIOD_COLUMNS, GeneratorSpec, Ignored, ModelSpec, OutputTable

PROJECT_COLUMNS = (
    Column("cost", NOT_NEGATIVE, "What it costs, paid at its start. Under format 2 a blank is 0."),
    Column("overrun_cost", NOT_NEGATIVE, "What a delay adds to its cost.", "0"),
    Column(
        "overrun_duration",
        Number(least=0, most=PERIODS, whole=True),
        "Periods that a delay adds.",
        "0",
    ),
    Column("p_fail", PROBABILITY, "Chance that it fails, and earns nothing.", "0"),
    Column("p_delay", PROBABILITY, "Chance that it is delayed, if it has not failed.", "0"),
    Column("p_fail_after_delay", PROBABILITY, "Chance that it fails after a delay.", "0"),
)
SPENDING = TableSchema(
    "spending",
    "Spending limits for single periods, in place of the `spending_limit` setting there.",
    (
        Column("period", When(), "When.", required=True),
        Column(
            "limit",
            NOT_NEGATIVE,
            "The most that the projects starting then may cost.",
            required=True,
        ),
    ),
)

_SCHEDULE = {
    "project": "Its name.",
    "start": "The period that it starts in, counted from 1.",
    "finish": "Its last period.",
    "start_date": "Its first day, when the calendar has a start.",
    "finish_date": "Its last day.",
    "backup": "It loses money and nothing needs it, unless bad luck strikes.",
    "mandatory": "It had to be selected.",
    "npv": "What it adds to the NPV.",
    "late_cost": "What ending after `due` has taken off that.",
    "win_probability": "Its chance of being won; 1 unless it is an open deal.",
}
_STORY = {
    "project": "The project that is hit.",
    "event": "`fail`, `delay`, `delay_fail`, or `lost` for a deal that is not won.",
    "period": "The period at whose end the news first comes; for a lost deal, at whose start.",
    "period_start": PERIOD_COLUMNS["period_start"],
    "bits": "How unlikely it is: each bit halves the chance.",
    "loss": "NPV lost, after the response.",
    "response": "How the plan changes.",
}
_BUDGET = {
    "bad_luck": "The budget, in bits: it covers setbacks with a combined chance of 1 in 2^bits.",
    "proven": "Whether every worst case in the row is proven.",
}

OUTPUTS = (
    OutputTable("portfolio", "The selected projects.", _SCHEDULE),
    OutputTable(
        "nominal_portfolio", "The plan with the best NPV, when it is not the answer.", _SCHEDULE
    ),
    OutputTable("worst_case", "The events of the worst case, in time order.", _STORY),
    OutputTable("what_if", "With `--what-if`: the events of that story.", _STORY),
    OutputTable(
        "responses",
        "Every change that those stories make to the plan.",
        {
            "story": "`worst_case` or `what_if`.",
            "period": "The period at whose end it is decided; after a lost deal, at whose start.",
            "period_start": PERIOD_COLUMNS["period_start"],
            "project": "The project that is changed.",
            "change": "`dropped`, `brought back`, `pulled forward` or `pushed back`.",
            "old_start": "Its start before.",
            "new_start": "Its start after.",
        },
    ),
    OutputTable(
        "losses",
        "The NPV that each single event loses, whatever the budget.",
        {
            "project": "The project that is hit.",
            "fail": "The loss if it fails.",
            "delay": "The loss if it is delayed.",
            "delay_fail": "The loss if it is delayed and then fails.",
            "fail_bits": "The bits of that failure; blank if it cannot happen.",
            "delay_bits": "The bits of that delay.",
            "delay_fail_bits": "The bits of both.",
            "exact": "The responses are the best ones. If not, the losses may be overstated.",
            "lost": "For an open deal, the loss if it is not won.",
            "lost_bits": "The bits of that; 0 for a long shot, which is never counted on.",
        },
    ),
    OutputTable(
        "risk",
        "How the plan and the nominal plan fare against less bad luck.",
        {
            **_BUDGET,
            "worst_case_npv": "The plan's worst case.",
            "nominal_worst_case_npv": "The nominal plan's.",
        },
    ),
    OutputTable(
        "left_out",
        "The projects that are not selected, the most valuable first.",
        {
            "project": "Its name.",
            "reason": "Why it is left out.",
            "npv": "What it would add at its best start; blank if it cannot be done.",
            "win_probability": "Its chance of being won; blank if it is lost or done.",
        },
    ),
    OutputTable(
        "frontier",
        "With `--frontier`: the plan that each budget leads to.",
        {
            **_BUDGET,
            "projects": "How many it selects.",
            "npv": "Its NPV.",
            "worst_case_npv": "Its worst case.",
            "nominal_worst_case_npv": "The nominal plan's worst case.",
            "paper_worst_case_npv": "The worst case of the paper's plan for that budget.",
            "selected": "Its projects, separated by `;`.",
        },
    ),
)

FIGURES = {
    "method": "The method that chose the plan.",
    "bad_luck": "The budget, in bits: it covers setbacks with a combined chance of 1 in 2^bits.",
    "projects": "How many projects are selected.",
    "backups": "How many of them are backups.",
    "npv": "The plan's NPV if nothing goes wrong.",
    "worst_case_npv": "Its NPV after the worst bad luck found within the budget, and re-planning.",
    "worst_case_proven": "No bad luck within the budget does worse.",
    "worst_case_bits": "The bits that the worst case uses.",
    "bound": "No plan has a better worst case than this (for `nominal` and `plain`, a better NPV).",
    "nominal_npv": "The NPV of the plan that ignores risk.",
    "nominal_npv_proven": "No plan has a better NPV, within `gap`.",
    "nominal_worst_case_npv": "That plan's worst case, by the same search.",
    "nominal_worst_case_proven": "Whether it is proven.",
    "paper_npv": "The NPV of the plan from the paper's procedure.",
    "paper_worst_case_npv": "That plan's worst case, by the same search.",
    "insurance_cost": "`nominal_npv` less `npv`.",
    "insurance_gain": "`worst_case_npv` less `nominal_worst_case_npv`.",
    "late_cost": "What planned lateness has taken off `npv`.",
    "weighted_npv": "`npv` with each open deal counted at its chance of being won.",
    "left_out": "How many projects are not selected.",
    "signed_shortfall_hours": "The hours that signed work needs beyond what the staff have.",
    "expected_npv": "The plan's mean NPV over simulated futures, with re-planning.",
    "expected_npv_error": "The standard error of that mean.",
    "npv_sd": "The standard deviation of the simulated NPVs.",
    "npv_p5": "Their 5th percentile.",
    "npv_p50": "Their median.",
    "npv_p95": "Their 95th percentile.",
    "chance_of_loss": "The share of them below 0.",
    "chance_below_worst_case": "The share below `worst_case_npv`: they exceed the budget.",
    "typical_bad_luck": "The bits of bad luck that the selected projects meet on average.",
    "nominal_expected_npv": "The nominal plan's mean over the same futures.",
    "scenarios": "How many futures were simulated.",
    "what_if_npv": "The plan's NPV after the `--what-if` story.",
    "what_if_bits": "The bits of that story; null if it cannot happen.",
    "nominal_what_if_npv": "The nominal plan's NPV after it.",
    "reasons": "When infeasible: why the mandatory projects cannot all be done.",
}

SPEC = ModelSpec(
    command="robust-portfolio",
    question="Which projects should we start, and when, so that value survives bad luck?",
    package="consultplan.portfolio",
    settings=Settings,
    figures=FIGURES,
    outputs=OUTPUTS,
    tables=(SPENDING,),
    columns={"projects": PROJECT_COLUMNS},
    needs=(("projects",),),
    ignores=(
        Ignored(
            (
                "projects.lead",
                "projects.same_team",
                "demand.flexible",
                "people.target_utilisation",
                "people.contractor",
            )
        ),
        Ignored(("people", "abilities", "leave", "rules"), when={"ignore_staff": (True,)}),
    ),
    generator=GeneratorSpec(
        "portfolio",
        "Random projects with links and risks, for robust-portfolio.",
        "consultplan.portfolio.generate",
        GeneratorSettings,
    ),
)

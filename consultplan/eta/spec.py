"""What `markov-eta` takes and gives."""

from consultplan.eta.schemas import FIRM_COLUMNS, HISTORY, PROFILES, TASKS, TODAY
from consultplan.eta.settings import Settings
from consultplan.spec import Ignored, ModelSpec, OutputTable

_LEVELS = ("p50", "p85", "p95")
_WORTH = {
    "late_cost": "The late cost of its plan, at expected task times.",
    "profit_rate": "The profit rate of that plan.",
}
_WHO_AND_WHAT = {"person": "Who.", "project": "On which project.", "skill": "In which skill."}
_TASK = {"task": "The task's name, if it has one."}

OUTPUTS = (
    OutputTable(
        "eta",
        "When each project will finish, in periods from the start of today.",
        {
            "project": "Which project.",
            "expected_periods": "Mean time to go, alone and at average speed.",
            "working_periods": "The working part of that.",
            "hold_periods": "The part on hold.",
            "wait_periods": "The part before its earliest start.",
            **{
                p: f"First whole period with a {p[1:]}% chance of being done, alone."
                for p in _LEVELS
            },
            "planned_finish": "Its finish in the plan, with every task at its expected time.",
            "finish_mean": "Its mean finish under the plan, with links and any queueing.",
            **{f"finish_{p}": f"`{p}` under the plan." for p in _LEVELS},
            **{f"finish_{p}_date": "That period's last working day." for p in _LEVELS},
            "due": "Periods until it is due.",
            "p_late": "The chance that it misses that.",
            "expected_late_cost": "Its mean late cost.",
        },
    ),
    OutputTable(
        "steps",
        "The expected time to go from each step of each profile.",
        {
            "profile": "Which profile.",
            "step": "The step about to be worked.",
            "expected_periods": "Mean time to go.",
            "working_periods": "The working part of that.",
            "hold_periods": "The part on hold.",
            "steps_a_period": "1, or more for a profile of short tasks.",
        },
    ),
    OutputTable(
        "distribution",
        "Each project's chance of being done by each period, up to 99.9%. Long ones skip periods.",
        {
            "project": "Which project.",
            "period": "Periods from the start of today.",
            "p_done_alone": "The exact chance, alone and at average speed.",
            "p_done": "The chance under the plan.",
        },
    ),
    OutputTable("dispatch", "Who works on what today.", _WHO_AND_WHAT | _TASK),
    OutputTable(
        "timetable",
        "The plan behind today's assignments, at expected task times.",
        {
            **_WHO_AND_WHAT,
            "order": "Which task.",
            "start": "Periods from the start of today.",
            "end": "When the work ends.",
            "hold_periods": "The expected hold that follows.",
            **_TASK,
        },
    ),
    OutputTable(
        "options",
        "Ways to hand out today's work, best first: all of them in a small case, up to 200.",
        {
            "option": "Its rank; 1 is chosen.",
            "assignments": "Who takes which project.",
            **_WORTH,
            "proven": "No better plan starts this way.",
        },
    ),
    OutputTable(
        "rules",
        "The classic priority rules on the same work.",
        {"rule": "Which rule.", "assignments": "Who it gives which project today.", **_WORTH},
    ),
    OutputTable(
        "profiles",
        "With `history`: the fitted profiles, ready to be used as input.",
        {column.name: column.about for column in PROFILES.columns},
    ),
    OutputTable(
        "speeds",
        "With people in `history`: what it says about their speed.",
        {
            "person": "Who.",
            "tasks": "How many of their tasks it holds.",
            "factor": "What their stated speeds are multiplied by.",
            "speed": "The mean of their speeds after that.",
        },
    ),
    OutputTable(
        "backtest",
        "With `--backtest`: how often forecasts held on work that the fit had not seen.",
        {
            "forecast": "`p50`, `p85`, `p95`, or `estimate` for the history's own column.",
            "tasks": "How many tasks were forecast.",
            "promised": "The mean chance that the forecast gave itself, in whole periods.",
            "held": "The share of tasks done by then.",
            "mean_error": "Mean periods off, either way, on finished tasks.",
            "median_error": "The median of the same.",
        },
    ),
    OutputTable(
        "tasks",
        "With `--advance`: tomorrow's `tasks`.",
        {column.name: column.about for column in TASKS.columns},
    ),
)

SPEC = ModelSpec(
    command="markov-eta",
    question="When will each project finish, and who should work on what today?",
    package="consultplan.eta",
    settings=Settings,
    figures={
        "today": "The date or period that the forecast starts from.",
        "unit": "What its periods are.",
        "projects": "Projects with work to go.",
        "projects_at_risk": "Those with more than a 15% chance of being late.",
        "max_p_late": "The highest chance of being late.",
        "expected_late_cost": "The mean late cost, with task times uncertain.",
        "objective": "What the plan serves. This and the next nine need `people`.",
        "late_cost": "The plan's late cost, at expected task times.",
        "profit_rate": "Its sum of revenue less late cost, over working periods.",
        "proven": "Whether no plan is better, to within `--gap`.",
        "bound": "No plan has a better objective than this.",
        "gap": "The distance to that bound, as a share of the objective.",
        "best_rule": "The best of the classic rules.",
        "best_rule_value": "Its objective.",
        "idle_people": "People who are here today and have no work that they may take.",
        "scenarios": "How many times the plan was played out.",
        "history_tasks": "Past tasks learnt from.",
        "backtest_tasks": "With `--backtest`: how many were forecast unseen.",
        **{f"coverage_{p}": f"The share of them done by their {p.upper()}." for p in _LEVELS},
    },
    outputs=OUTPUTS,
    tables=(TASKS, PROFILES, HISTORY, TODAY),
    columns=FIRM_COLUMNS,
    ignores=(Ignored(("projects.latest_start",)),),
    needs=(("tasks", "history", "profiles"),),
)

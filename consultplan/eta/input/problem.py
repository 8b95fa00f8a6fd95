"""The checked input of `markov-eta`, with history learnt and today's events applied."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import Fault, quoted, raise_any
from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.advance import advance
from consultplan.eta.input.commitments import Commitments
from consultplan.eta.input.history.doubts import doubts
from consultplan.eta.input.history.learnt import as_any_task, learn_from, read_past
from consultplan.eta.input.history.reading import history_faults
from consultplan.eta.input.links import with_links
from consultplan.eta.input.profiles import read_profiles
from consultplan.eta.input.projects import EtaProject, known_ends, read_projects
from consultplan.eta.input.staff import Person, read_staff, with_calendars
from consultplan.eta.input.tasks import Task, profile_faults, read_tasks, task_faults
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.input.working_time import WorkingTime
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.schemas import ANY_TASK
from consultplan.eta.settings import Settings
from consultplan.firm.facts import RULE_NEEDS, STAFF_NEEDS, FirmFacts
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS, working_week
from consultplan.firm.work.projects import WIN_NEEDS, WINDOW_NEED
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables
from consultplan.solver import Run
from consultplan.wording import some

MOST_SIMULATED = 50_000_000
"""Scenarios times projects, which caps the memory that the finish times take."""


@dataclass(frozen=True)
class Problem:
    """The work that is left, the people who could do it, and what history says of both."""

    timeline: Timeline
    projects: Sequence[EtaProject]
    tasks: Sequence[Task]
    """Every row of the table, whether done or left out."""
    staff: Sequence[Person] | None
    """None without a `people` table."""
    profiles: Mapping[str, Profile]
    given_profiles: Mapping[str, Profile]
    history: Sequence[PastTask]
    speed_factors: Mapping[str, float]

    @property
    def live(self) -> list[EtaProject]:
        """The projects that have open tasks."""
        return [project for project in self.projects if project.tasks]


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read and check the tables, learn from `history`, and apply `--advance`."""
    run = Run.start(settings)
    tables = _read(instance, settings)
    timeline = Timeline.of(instance.outline, settings.unit, settings.today, working_week(tables))
    firm = FirmFacts(tables, timeline.calendar, numbering=timeline.numbering)
    faults = [*history_faults(tables["history"]), *_idle_settings(tables, settings)]
    given, staff = read_profiles(tables["profiles"], faults), read_staff(firm)
    time = WorkingTime(firm)
    history = [] if faults else read_past(instance, timeline, time, staff, given)
    pooled = as_any_task(history) if _wants_any_task(tables["tasks"], given) else []
    named = [*tables["profiles"]["profile"], *tables["history"]["profile"]]
    named += [past.profile for past in (*history, *pooled)]
    raise_any([*faults, *task_faults(tables["tasks"], list(dict.fromkeys(named)))])
    profiles, factors = learn_from(history, pooled, given, settings.prior_weight, run)
    staff = [replace(p, pace=p.pace * factors.get(p.name, 1.0)) for p in staff]
    settled = Commitments(instance, firm, timeline)
    tasks, booked = read_tasks(tables["tasks"], profiles, time.period_hours), settled.hours()
    if settings.advance:
        tasks = advance(tasks, tables["today"], with_calendars(staff, time, booked, timeline))
        timeline = timeline.tomorrow()
    raise_any(profile_faults(tables["tasks"], tasks, profiles))
    projects = read_projects(settled, tasks, profiles, timeline, settings.open_deals, instance.note)
    ends = known_ends(settled, timeline)
    projects = with_links(projects, firm.links, firm.project_names, ends, instance.warn)
    roster = with_calendars(staff, time, booked, timeline) if tables["people"].given else None
    problem = Problem(timeline, projects, tasks, roster, profiles, given, history, factors)
    if roster is not None:
        raise_any([*_undoable(tables["tasks"], problem), *_plan_faults(firm, problem, settings)])
    remarks = [*firm.attendance.remarks, *doubts([*history, *pooled], tasks, profiles, given)]
    for text in (*run.notes, *remarks, *_unused(instance, tables, settings)):
        instance.note(text)
    return problem


def _wants_any_task(tasks: Table, given: Mapping[str, Profile]) -> bool:
    return ANY_TASK not in given and not (tasks.filled("profile") | tasks.filled("periods")).all()


def _read(instance: Instance, settings: Settings) -> Tables:
    if settings.advance:
        instance = instance.with_file("today", settings.advance)
    only_profiles = (
        any(map(instance.has, ("history", "profiles", "estimates"))) and not settings.advance
    )
    return instance.read(
        *ATTENDANCE_NEEDS,
        *WIN_NEEDS,
        Need("people", ("skill_factor", "effort_factor", "interruption")),
        *STAFF_NEEDS,
        *RULE_NEEDS,
        WINDOW_NEED,
        Need("bookings", ("period", "from", "to", "hours", "exact")),
        Need("projects", ("earliest_start", "due", "revenue", "late_cost")),
        Need("tasks", required=not only_profiles),
        Need("profiles"),
        Need("history"),
        *([] if instance.has("history") else [Need("estimates")]),
        Need("links"),
        *([Need("today")] if settings.advance else []),
    )


def _idle_settings(tables: Tables, settings: Settings) -> Iterator[Fault]:
    past = "estimates" if not tables["history"].given and tables["estimates"].given else "history"
    needs = {
        "people": ("scenarios", "method", "effort"),
        past: ("prior_weight", "backtest") if settings.backtest else ("prior_weight",),
        "profiles": ("prior_weight",),
    }
    for table, names in needs.items():
        because = f"without a `{table}` table"
        yield from map(
            Fault, settings.without_effect(*names, unless=tables[table].given, because=because)
        )


def _unused(instance: Instance, tables: Tables, settings: Settings) -> Iterator[str]:
    """What a file shared with other runs may well hold, so it is noted and not refused."""
    idle = sorted(settings.given & {"objective", "gap", "solver"})
    idle += ["`leave`"] * (instance.has("leave") and not instance.has("history"))
    idle += [f"`{table}`" for table in ("abilities", "bookings", "rules") if instance.has(table)]
    if idle and not instance.has("people"):
        yield f"without `people` nothing is dispatched, so there is no use for {some(idle)}"
    if instance.has("people") and (tables["rules"]["rule"] != "never").any():
        yield "of `rules`, only `never` is used here; name a task's `owner` to give it to somebody"
    if instance.has("today") and not settings.advance:
        yield "the `today` table is not used: name its file with --advance"


def _undoable(table: Table, problem: Problem) -> Iterator[Fault]:
    staff = problem.staff or ()
    skills = {task.skill for project in problem.live for task in project.tasks}
    able = {skill: [p for p in staff if p.speed(skill)] for skill in skills}
    for project, task in ((p, task) for p in problem.live for task in p.tasks):
        barred = project.barred.get(task.skill, ())
        if not any(p.worker.leaves > 0 and p.name not in barred for p in able[task.skill]):
            gone = some(person.name for person in able[task.skill])
            why = f"{gone} could, but will not be at work again" if gone else "nobody has the skill"
            if any(person.name in barred for person in able[task.skill]):
                why = "a `never` rule bars those who could"
            rule = f"nobody can do task {task.order:g} of {quoted(task.project)}"
            if barred and not task.skill:
                yield table.fault(task.row, "skill", f"{rule}: {why}")
            elif task.skill:
                yield table.fault(task.row, "skill", f"is needed, and {rule}: {why}")
            else:
                yield table.fault(task.row, "skill", f"{rule}: `people` has nobody at work")


def _plan_faults(firm: FirmFacts, problem: Problem, settings: Settings) -> Iterator[Fault]:
    table, live = firm.terms.rows, {project.name for project in problem.live}
    if settings.objective == "profit-rate" and live:
        if not table.given:
            yield Fault("the objective `profit-rate` needs a `projects` table with `revenue`")
        unpriced = ~table.filled("revenue") & np.isin(table["project"], list(live))
        yield from table.faults(unpriced, "revenue", "is blank, and `profit-rate` needs it")
    if (settings.scenarios or 0) * len(live) > MOST_SIMULATED:
        yield Fault(f"--scenarios times the projects may be {MOST_SIMULATED:,} at most")

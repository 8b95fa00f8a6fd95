"""The checked input of `markov-eta`, with history learnt and today's events applied."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import Fault, quoted, raise_any
from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.advance import advance
from consultplan.eta.input.history import history_faults, read_history
from consultplan.eta.input.profiles import read_profiles
from consultplan.eta.input.projects import EtaProject, read_projects
from consultplan.eta.input.staff import Person, read_staff, with_calendars
from consultplan.eta.input.tasks import Task, profile_faults, read_tasks, task_faults
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.settings import Settings
from consultplan.firm.facts import FirmFacts
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS, working_week
from consultplan.firm.work.projects import WIN_NEEDS
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Table, Tables
from consultplan.wording import count, some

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
    tables = _read(instance, settings)
    timeline = Timeline.of(instance.outline, settings.unit, settings.today, working_week(tables))
    firm = FirmFacts(tables, timeline.calendar, numbering=timeline.numbering)
    faults = list(history_faults(tables["history"]))
    given = read_profiles(tables["profiles"], faults)
    named = list(dict.fromkeys([*tables["profiles"]["profile"], *tables["history"]["profile"]]))
    staff = read_staff(firm)
    raise_any([*faults, *task_faults(tables["tasks"], named), *_idle_settings(tables, settings)])
    history = _usable(read_history(tables["history"], timeline, staff, given), instance)
    profiles, factors = _learn(history, given, settings)
    staff = [replace(p, pace=p.pace * factors.get(p.name, 1.0)) for p in staff]
    tasks = read_tasks(tables["tasks"], profiles)
    if settings.advance:
        tasks = advance(tasks, tables["today"], with_calendars(staff, firm, timeline))
        timeline = timeline.tomorrow()
    raise_any(profile_faults(tables["tasks"], tasks, profiles))
    projects = read_projects(firm, tasks, profiles, timeline, settings.open_deals, instance.note)
    roster = with_calendars(staff, firm, timeline) if tables["people"].given else None
    problem = Problem(timeline, projects, tasks, roster, profiles, given, history, factors)
    if roster is not None:
        raise_any([*_undoable(tables["tasks"], problem), *_plan_faults(firm, problem, settings)])
    for text in _unused(instance, settings):
        instance.note(text)
    return problem


def _read(instance: Instance, settings: Settings) -> Tables:
    if settings.advance:
        instance = instance.with_file("today", settings.advance)
    only_profiles = (instance.has("history") or instance.has("profiles")) and not settings.advance
    return instance.read(
        *ATTENDANCE_NEEDS,
        *WIN_NEEDS,
        Need("people", ("skill_factor", "effort_factor", "interruption")),
        Need("skills", ()),
        Need("abilities", ("efficiency",)),
        Need("projects", ("earliest_start", "due", "revenue", "late_cost")),
        Need("tasks", required=not only_profiles),
        Need("profiles"),
        Need("history"),
        *([Need("today")] if settings.advance else []),
    )


def _idle_settings(tables: Tables, settings: Settings) -> Iterator[Fault]:
    needs = {
        "people": ("scenarios", "method", "effort"),
        "history": ("prior_weight", "backtest") if settings.backtest else ("prior_weight",),
        "profiles": ("prior_weight",),
    }
    for table, names in needs.items():
        because = f"without a `{table}` table"
        yield from map(
            Fault, settings.without_effect(*names, unless=tables[table].given, because=because)
        )


def _unused(instance: Instance, settings: Settings) -> Iterator[str]:
    """What a file shared with other runs may well hold, so it is noted and not refused."""
    idle = sorted(settings.given & {"objective", "gap", "solver"})
    idle += [f"`{table}`" for table in ("abilities", "leave") if instance.has(table)]
    if idle and not instance.has("people"):
        yield f"without `people` nothing is dispatched, so there is no use for {some(idle)}"
    if instance.has("today") and not settings.advance:
        yield "the `today` table is not used: name its file with --advance"


def _usable(history: list[PastTask], instance: Instance) -> list[PastTask]:
    worked = [past for past in history if past.worked > 0]
    if unworked := len(history) - len(worked):
        instance.note(f"`history` shows no worked period for {count(unworked, 'task')}: not used")
    return worked


def _learn(
    history: list[PastTask], given: dict[str, Profile], settings: Settings
) -> tuple[dict[str, Profile], dict[str, float]]:
    if not history:
        return given, {}
    from consultplan.eta.learning.fit import learn  # scipy costs half a second

    learnt = learn(history, given, settings.prior_weight)
    return learnt.profiles, learnt.speed_factors


def _undoable(table: Table, problem: Problem) -> Iterator[Fault]:
    tasks = [task for project in problem.live for task in project.tasks]
    skills = {task.skill for task in tasks}
    able = {skill: [p for p in problem.staff or () if p.speed(skill)] for skill in skills}
    for task in tasks:
        if not any(person.worker.leaves > 0 for person in able[task.skill]):
            gone = some(person.name for person in able[task.skill])
            why = f"{gone} could, but will not be at work again" if gone else "nobody has the skill"
            rule = f"nobody can do task {task.order:g} of {quoted(task.project)}"
            if task.skill:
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

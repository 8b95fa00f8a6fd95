"""Projects: the work that each has left, and what is at stake."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from consultplan.eta.completion.distribution import WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.commitments import Commitments
from consultplan.eta.input.staff import Person
from consultplan.eta.input.tasks import Task, by_project
from consultplan.eta.input.timeline import Timeline
from consultplan.firm.facts import FirmFacts
from consultplan.notes import WarningNote
from consultplan.wording import some

Note = Callable[[str], None]


@dataclass(frozen=True)
class EtaProject:
    """A series of open tasks and its terms, with times in periods from the start of today."""

    name: str
    tasks: tuple[Task, ...]
    """The open ones, in order."""
    work: tuple[WorkLeft, ...]
    wait: float = 0.0
    """Periods until its earliest start."""
    arrived: float = 0.0
    """That start, which may be past."""
    due: float = math.inf
    late_cost: float = 0.0
    revenue: float = 0.0
    begun: bool = False
    needs: tuple[tuple[str, ...], ...] = ()
    """It starts only when some project of each of these clauses is finished."""
    clashes: tuple[str, ...] = ()
    """The projects that it may not run beside."""
    barred: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """By skill: who may never do that work on it."""

    def speed(self, person: Person, step: int) -> float:
        """A person's speed on one of its tasks; 0 if they cannot or may not do it."""
        skill = self.tasks[step].skill
        return 0.0 if person.name in self.barred.get(skill, ()) else person.speed(skill)

    @property
    def working(self) -> float:
        """Expected periods of work to go, at average speed."""
        return sum(work.working for work in self.work)

    @property
    def holding(self) -> float:
        """Expected periods on hold to go."""
        return sum(work.on_hold + work.later_holds for work in self.work)

    def charged_from(self, excuse_holds: bool) -> float:
        """The time from which lateness costs money."""
        return self.due + (self.holding if excuse_holds else 0.0)


def read_projects(
    settled: Commitments,
    tasks: list[Task],
    profiles: Mapping[str, Profile],
    timeline: Timeline,
    open_deals: bool,
    note: Note,
) -> list[EtaProject]:
    """The projects that have tasks and are won, or may be with `--open-deals`."""
    firm, own_tasks = settled.firm, by_project(tasks)
    names, chances, standing = firm.project_names, firm.terms.win_probability, settled.projects
    has_tasks = np.array([name in own_tasks for name in names], dtype=bool)
    counted = (chances > 0 if open_deals else chances == 1) & ~standing.done
    if tasks and (bare := some(names[n] for n in np.flatnonzero(~has_tasks & counted))):
        note(f"left out for having no tasks: {bare}")
    over = standing.done | standing.lost
    if deals := some(names[n] for n in np.flatnonzero(has_tasks & ~counted & ~over)):
        note(f"left out as not won: {deals} (see --open-deals and --win)")
    if closed := some(names[n] for n in np.flatnonzero(has_tasks & over)):
        note(f"left out as lost or done: {closed}")
    rows, projects = np.flatnonzero(has_tasks & counted), []
    for row, terms in zip(rows.tolist(), _terms(settled, rows, timeline, note), strict=True):
        left = _open_tasks(own_tasks[names[row]])
        work = tuple(task.work(profiles) for task in left)
        begun = any(task.state == "done" or task.done_so_far for task in own_tasks[names[row]])
        barred = _barred(firm, row, {task.skill for task in left})
        projects.append(EtaProject(names[row], left, work, *terms, begun, barred=barred))
    for text in _guesses(projects):
        note(text)
    return projects


def known_ends(settled: Commitments, timeline: Timeline) -> dict[str, float]:
    """When projects are over if no tasks tell: now if `done`, or else at a signed one's date."""
    standing, due = settled.projects, timeline.closings(settled.firm.terms.due)
    ends = np.select([standing.done, standing.signed], [0.0, due], np.nan).tolist()
    return {name: end for name, end in zip(standing.names, ends, strict=True) if end == end}


def _barred(firm: FirmFacts, project: int, skills: set[str]) -> dict[str, frozenset[str]]:
    if not len(firm.tables["rules"]):
        return {}
    columns = {skill: firm.skill_names.index(skill) if skill else -1 for skill in skills}
    return {
        skill: frozenset(firm.person_names[n] for n in np.flatnonzero(firm.barred[:, project, k]))
        for skill, k in columns.items()
    }


def _open_tasks(tasks: list[Task]) -> tuple[Task, ...]:
    """Whoever did the task before the first open one still has the project."""
    left = [task for task in tasks if task.is_open]
    if left and not left[0].owner and (done := tasks[: tasks.index(left[0])]):
        left[0] = replace(left[0], owner=done[-1].owner)
    return tuple(left)


def _terms(
    settled: Commitments, rows: np.ndarray, timeline: Timeline, note: Note
) -> list[tuple[float, float, float, float, float]]:
    firm, terms, starts = settled.firm, settled.firm.terms, settled.starts(rows)
    due, late_cost = timeline.closings(terms.due), terms.late_cost[rows]
    if terms.rows.given:
        # A deal has not begun, so it slides whole, with the `end` that stands in for its `due`.
        slides = settled.projects.unsigned & ~terms.rows.filled("due")
        due += np.where(slides, np.fmax(-starts, 0), 0)
    starts = np.fmax(starts, settled.planned_starts())
    starts, due = np.nan_to_num(starts, nan=-timeline.today)[rows], due[rows]
    unpriced = ~np.isnan(due) & np.isnan(late_cost)
    price = 1.0 if np.isnan(late_cost).all() else 0.0
    if unpriced.any():
        names = some(firm.project_names[row] for row in rows[unpriced])
        note(f"no `late_cost` for {names}, so each {timeline.noun} late counts as {price:g}")
    if timeline.converts and not np.isnan(terms.due.number).all():
        note(f"numbers under `due` count in the calendar's {timeline.numbering.noun}s")
    if firm.tables.format >= 2:
        late_cost = late_cost * timeline.share_of_their_period
    waits, due = np.maximum(starts, 0), np.nan_to_num(due, nan=np.inf)
    late_cost = np.nan_to_num(np.where(unpriced, price, late_cost))
    columns = waits, starts, due, late_cost, np.nan_to_num(terms.revenue[rows])
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _plain_estimate(task: Task, work: WorkLeft) -> bool:
    return task.in_hours and work.profile is None


def _guesses(projects: list[EtaProject]) -> Iterator[str]:
    def having(test: Callable[[Task], bool], first: int = 0) -> str:
        return some(p.name for p in projects if any(map(test, p.tasks[first:])))

    if names := having(lambda task: task.used_up):
        yield f"a task is open with all its `periods` worked, so it gets one more: {names}"
    if names := some(p.name for p in projects if any(map(_plain_estimate, p.tasks, p.work))):
        yield WarningNote(
            "with no past work to learn from, an `estimate` is taken as exact hours, so these "
            f"dates are surer than they should be: {names}. Give `history` or `estimates`"
        )
    if names := having(lambda t: t.state == "hold" and not t.profile and not t.hold_length):
        yield f"a task is on hold with no `hold_length`, so it waits one period: {names}"
    if names := having(lambda task: task.state == "hold", first=1):
        yield f"a later task is on hold, so its hold is counted from when it is reached: {names}"

"""Projects: the work that each has left, and what is at stake."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from consultplan.eta.completion.distribution import WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.tasks import Task, by_project
from consultplan.eta.input.timeline import Timeline
from consultplan.firm.facts import FirmFacts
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
    firm: FirmFacts,
    tasks: list[Task],
    profiles: Mapping[str, Profile],
    timeline: Timeline,
    open_deals: bool,
    note: Note,
) -> list[EtaProject]:
    """The projects that have tasks and are won, or may be with `--open-deals`."""
    names, chances = firm.project_names, firm.terms.win_probability
    own_tasks = by_project(tasks)
    has_tasks = np.array([name in own_tasks for name in names], dtype=bool)
    counted = chances > 0 if open_deals else chances == 1
    if tasks and (bare := [name for name in names if name not in own_tasks]):
        note(f"left out for having no tasks: {some(bare)}")
    if deals := [names[n] for n in np.flatnonzero(has_tasks & ~counted)]:
        note(f"left out as not won: {some(deals)} (see --open-deals and --win)")
    rows = np.flatnonzero(has_tasks & counted)
    terms = _terms(firm, rows, timeline, note)
    projects = []
    for row, own_terms in zip(rows.tolist(), terms, strict=True):
        left = _open_tasks(own_tasks[names[row]])
        work = tuple(task.work(profiles) for task in left)
        projects.append(EtaProject(names[row], left, work, **own_terms))
    for text in _guesses(projects):
        note(text)
    return projects


def _open_tasks(tasks: list[Task]) -> tuple[Task, ...]:
    """Whoever did the task before the first open one still has the project."""
    left = [task for task in tasks if task.is_open]
    if left and not left[0].owner and (done := tasks[: tasks.index(left[0])]):
        left[0] = replace(left[0], owner=done[-1].owner)
    return tuple(left)


def _terms(
    firm: FirmFacts, rows: np.ndarray, timeline: Timeline, note: Note
) -> list[dict[str, float]]:
    terms = firm.terms
    starts = timeline.openings(terms.earliest_start)[rows]
    starts = np.nan_to_num(starts, nan=-timeline.today)
    due, late_cost = timeline.closings(terms.due)[rows], terms.late_cost[rows]
    unpriced = ~np.isnan(due) & np.isnan(late_cost)
    price = 1.0 if np.isnan(late_cost).all() else 0.0
    if unpriced.any():
        names = some(firm.project_names[row] for row in rows[unpriced])
        note(f"no `late_cost` for {names}, so each {timeline.noun} late counts as {price:g}")
    if timeline.converts and not np.isnan(terms.due.number).all():
        note(f"numbers under `due` count in the calendar's {timeline.numbering.noun}s")
    columns = {
        "wait": np.maximum(starts, 0),
        "arrived": starts,
        "due": np.nan_to_num(due, nan=np.inf),
        "late_cost": np.nan_to_num(np.where(unpriced, price, late_cost)),
        "revenue": np.nan_to_num(terms.revenue[rows]),
    }
    return [
        dict(zip(columns, row, strict=True)) for row in np.array([*columns.values()]).T.tolist()
    ]


def _guesses(projects: list[EtaProject]) -> Iterator[str]:
    def having(test: Callable[[Task], bool], first: int = 0) -> str:
        return some(p.name for p in projects if any(map(test, p.tasks[first:])))

    if names := having(lambda task: task.used_up):
        yield f"a task is open with all its `periods` worked, so it gets one more: {names}"
    if names := having(lambda t: t.state == "hold" and not t.profile and not t.hold_length):
        yield f"a task is on hold with no `hold_length`, so it waits one period: {names}"
    if names := having(lambda task: task.state == "hold", first=1):
        yield f"a later task is on hold, so its hold is counted from when it is reached: {names}"

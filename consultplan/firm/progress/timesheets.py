"""Timesheet entries, summed by project and shared among the jobs that they fit.

An entry goes to the jobs of its project that fit it best. In order, a good fit has the entry's
task, has its skill, is work that the person can do, was planned for that period, and is of their
own grade. Jobs that fit equally share the hours by their planned pace.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.spread import periods_in_span
from consultplan.intake.cells.columns import distinct
from consultplan.intake.conventions import TimeSpan
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.table import Tables
from consultplan.wording import amount, some

_PAIRS_AT_ONCE = 500_000  # Entries × jobs in a batch, so that its arrays stay in the cache.
_LATELY = TimeSpan(3, "week")  # Long enough that a fortnight's leave takes nobody off their role.

RecentHours = dict[tuple[int, int], dict[int, float]]
"""By project and kind of work, and then by person: hours in the latest timesheets."""


class TimeEntries(NamedTuple):
    """The hours worked on known projects before the calendar's first period. -1 is unknown."""

    project: np.ndarray
    person: np.ndarray
    skill: np.ndarray
    task: np.ndarray
    period: np.ndarray
    hours: np.ndarray
    task_keys: list[str]
    """What `task` indexes."""
    other_hours: float
    periods: range
    """The past periods that the timesheets speak for."""
    is_recent: np.ndarray
    """It is of the last few weeks that they speak for."""

    def first_periods(self, projects: int) -> np.ndarray:
        """[project]: the period of its first entry; infinite if it has none."""
        first = np.full(projects, np.inf)
        np.minimum.at(first, self.project, self.period)
        return first


class Jobs(NamedTuple):
    """Pieces of work that hours can count against, sorted by project."""

    project: np.ndarray
    kind: np.ndarray
    task: np.ndarray
    first: np.ndarray
    last: np.ndarray
    hours: np.ndarray


def read_entries(tables: Tables, calendar: Calendar, instance: Instance) -> TimeEntries:
    """Entries match by name or alias. Other time, and time not yet past, get a note each."""
    table = tables["timesheets"]
    period, hours = calendar.periods_in(table, "date").astype(int), table["hours"]
    project, person, skill = (
        tables.find(target, table[column])
        for target, column in (("projects", "project"), ("people", "person"), ("skills", "skill"))
    )
    past = period < 0
    if not past.all():
        instance.note(
            f"{amount(hours[~past].sum())} hours in `timesheets` are not before "
            f"{calendar.phrase(0)}, which is planned whole, so they do not count yet; see --today"
        )
    if (other := past & (project < 0)).any():
        names = some(
            name or "no project" for name in dict.fromkeys(table["project"][other].tolist())
        )
        instance.note(f"{amount(hours[other].sum())} hours in `timesheets` are other time: {names}")
    tasks, task = distinct(table["task"].tolist())
    kept = past & ~other
    periods = range(period.min(), min(period.max() + 1, 0)) if past.any() else range(0)
    return TimeEntries(
        project=project[kept],
        person=person[kept],
        skill=skill[kept],
        task=task[kept],
        period=period[kept],
        hours=hours[kept],
        task_keys=[name_key(name) for name in tasks],
        other_hours=float(hours[other].sum()),
        periods=periods,
        is_recent=period[kept] + 1 > periods.stop - periods_in_span(_LATELY, calendar),
    )


def hours_by_job(
    entries: TimeEntries, jobs: Jobs, people: People, kinds: Kinds, wanted: np.ndarray | None = None
) -> np.ndarray:
    """[job]: the hours worked on it, in all entries or in the `wanted` ones."""
    worked = np.zeros(jobs.project.size)
    wanted = np.ones(entries.hours.size, dtype=bool) if wanted is None else wanted
    for _, job, hours in _shared_out(entries, wanted, jobs, people, kinds):
        worked += np.bincount(job, hours, worked.size)
    return worked


def untagged_hours(entries: TimeEntries, jobs: Jobs, people: People, kinds: Kinds) -> np.ndarray:
    """[job]: its part of the entries that name no job's task, and so may be for another phase."""
    tasks = {name_key(task) for task in jobs.task} - {""}
    wanted = np.array([key not in tasks for key in entries.task_keys], dtype=bool)[entries.task]
    return hours_by_job(entries, jobs, people, kinds, wanted)


def recent_hours(entries: TimeEntries, jobs: Jobs, people: People, kinds: Kinds) -> RecentHours:
    """Who has been doing each role."""
    found: RecentHours = {}
    wanted = entries.is_recent & (entries.person >= 0) & (entries.hours > 0)
    for entry, job, hours in _shared_out(entries, wanted, jobs, people, kinds):
        columns = jobs.project[job], jobs.kind[job], entries.person[entry], hours
        for project, kind, person, part in zip(*(c.tolist() for c in columns), strict=True):
            role = found.setdefault((project, kind), {})
            role[person] = role.get(person, 0.0) + part
    return found


def _shared_out(
    entries: TimeEntries, wanted: np.ndarray, jobs: Jobs, people: People, kinds: Kinds
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """In batches: each `wanted` entry, a job that it fits best, and that job's part of it."""
    fit = _Fit(entries, jobs, people, kinds)
    edges = np.searchsorted(jobs.project, np.arange(entries.project.max(initial=0) + 2))
    first, counts = edges[entries.project], np.diff(edges)[entries.project] * wanted
    pace = np.maximum(jobs.hours, 1e-9) / (jobs.last - jobs.first + 1)
    placed = np.flatnonzero(counts)
    for batch in np.array_split(placed, min(counts.sum() // _PAIRS_AT_ONCE, placed.size) + 1):
        if not batch.size:
            continue
        sizes = counts[batch]
        heads = np.cumsum(sizes) - sizes
        job = np.arange(sizes.sum()) + (first[batch] - heads).repeat(sizes)
        score = fit.scores(batch, sizes, job)
        best = np.flatnonzero(score == np.maximum.reduceat(score, heads).repeat(sizes))
        job, entry = job[best], np.arange(batch.size).repeat(sizes)[best]
        share = pace[job] / np.bincount(entry, pace[job])[entry]
        yield batch[entry], job, share * entries.hours[batch][entry]


class _Fit:
    """How well entries fit jobs, as bits of one number with the weightiest test highest."""

    def __init__(self, entries: TimeEntries, jobs: Jobs, people: People, kinds: Kinds) -> None:
        self._entries, self._jobs = entries, jobs
        known = {key: code for code, key in enumerate(entries.task_keys) if key}
        self._entry_task = np.array([known.get(key, -1) for key in entries.task_keys], dtype=int)
        self._job_task = np.array([known.get(name_key(task), -2) for task in jobs.task], dtype=int)
        self._job_skill = kinds.skill[jobs.kind]
        own_grade = (people.grade[:, None] == kinds.grade) & (kinds.grade >= 0)
        # A last row, of zeros, is for people who are not on the staff.
        self._personal = np.zeros((len(people) + 1, len(kinds)), dtype=np.int8)
        self._personal[:-1] = 4 * (people.efficiency > 0) + own_grade

    def scores(self, batch: np.ndarray, sizes: np.ndarray, job: np.ndarray) -> np.ndarray:
        """For each entry of the batch, repeated by `sizes`, and each `job`."""
        entries, jobs = self._entries, self._jobs
        score = self._personal[entries.person[batch].repeat(sizes), jobs.kind[job]]
        period = entries.period[batch].repeat(sizes)
        score += np.int8(2) * ((jobs.first[job] <= period) & (period <= jobs.last[job]))
        if ((skill := entries.skill[batch]) >= 0).any():
            score += np.int8(8) * (skill.repeat(sizes) == self._job_skill[job])
        if ((task := self._entry_task[entries.task[batch]]) >= 0).any():
            score += np.int8(16) * (task.repeat(sizes) == self._job_task[job])
        return score

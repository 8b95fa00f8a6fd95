"""The firm's finished work: the `estimates` table, and what `demand` and `timesheets` add to it."""

import numpy as np

from consultplan.firm.estimates.history import PastWork
from consultplan.firm.firm import Firm
from consultplan.firm.progress.timesheets import TimeEntries
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.spread import periods_of
from consultplan.intake.cells.columns import distinct
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Table
from consultplan.wording import count, some

ESTIMATES_NEED = Need(
    "estimates", ("project", "task", "skill", "estimate", "actual", "start", "end")
)


def name_keys(names: np.ndarray | tuple[str, ...]) -> np.ndarray:
    """Names in the form in which history and demand are matched."""
    each, which = distinct(list(names))
    return np.array([name_key(name) for name in each], dtype=str)[which]


def plain_totals(firm: Firm) -> np.ndarray:
    """[row]: it is a number of hours in all, and so an estimate. A rate or a range is not."""
    rows = firm.rows
    return ~rows.rate & ~rows.size.random & (rows.variable < 0) & (rows.size.mean > 0)


def stated_work(table: Table, calendar: Calendar, instance: Instance) -> PastWork:
    """The rows of `estimates` that have both figures. The others get a note."""
    estimate, actual = table["estimate"], table["actual"]
    usable = (estimate > 0) & (actual > 0)
    if not usable.all():
        instance.note(
            f"{count(int((~usable).sum()), 'row')} of `estimates` left out, with a blank or 0 for "
            f"`estimate` or `actual`, as at {table.place(int(usable.argmin()))}"
        )
    start, end = (
        calendar.days_in(table, column, column == "end") if calendar.start else table.dates(column)
        for column in ("start", "end")
    )
    project, skill, task = (name_keys(table[column]) for column in ("project", "skill", "task"))
    return PastWork(project, skill, task, estimate, actual, start, end)[usable]


def finished_work(firm: Firm, entries: TimeEntries) -> PastWork:
    """All that is known to be finished. What `estimates` lists is not counted again."""
    past = stated_work(firm.tables["estimates"], firm.calendar, firm.source)
    logged = _logged_work(firm, entries)
    listed = np.isin(logged.project, past.project) & (
        (logged.task == "")
        | np.isin(logged.project, past.project[past.task == ""])
        | np.isin(logged.project + "\n" + logged.task, past.project + "\n" + past.task)
    )
    return past.followed_by(logged[~listed])


def _logged_work(firm: Firm, entries: TimeEntries) -> PastWork:
    """Rows with `remaining: 0` and projects that are `done`, if the timesheets saw all of them."""
    rows, progress, plain = firm.rows, firm.progress, plain_totals(firm)
    ended = plain & (rows.remaining == 0) & (progress.logged > 0) & (progress.assumed == 0)
    pieces = [(np.array([row]), progress.logged[row]) for row in np.flatnonzero(ended)]
    done, seen = firm.projects.done & (progress.worked > 0), _seen_from_the_start(firm, entries)
    for project in np.flatnonzero(done & seen).tolist():
        pieces += _pieces_of(firm, entries, project)
    if (unseen := np.flatnonzero(done & ~seen)).size:
        names = some(firm.projects.names[project] for project in unseen)
        firm.source.note(
            f"nothing is learnt from work that began before the timesheets do: {names}"
        )
    pieces = [(own, hours) for own, hours in pieces if hours > 0 and plain[own].all()]
    first = np.array([own[0] for own, _ in pieces], dtype=int)

    def shared(names: np.ndarray) -> np.ndarray:
        return np.array(
            [names[own[0]] if len(set(names[own])) == 1 else "" for own, _ in pieces], str
        )

    start, end = _logged_dates(firm, entries)[:, rows.project[first]]
    return PastWork(
        name_keys(firm.projects.names)[rows.project[first]],
        shared(name_keys(firm.skills)[rows.kind]),
        shared(name_keys(rows.task)),
        np.array([rows.size.mean[own].sum() for own, _ in pieces]),
        np.array([hours for _, hours in pieces]),
        start,
        end,
    )


def _seen_from_the_start(firm: Firm, entries: TimeEntries) -> np.ndarray:
    """[project]: no part of it is dated before the first timesheet."""
    rows, begins = firm.rows, firm.projects.earliest.astype(float)
    if not entries.periods:
        return np.zeros(begins.size, dtype=bool)
    dated = rows.dated
    np.minimum.at(begins, rows.project[dated], periods_of(rows.span[dated], firm.calendar)[:, 0])
    return begins >= entries.periods.start


def _pieces_of(firm: Firm, entries: TimeEntries, project: int) -> list[tuple[np.ndarray, float]]:
    """Its rows and their hours: by task or by skill where every entry says which, else as one."""
    rows, logged = np.flatnonzero(firm.rows.project == project), entries.project == project
    splits = (
        (name_keys(firm.rows.task[rows]), np.array(entries.task_keys)[entries.task[logged]]),
        (firm.kinds.skill[firm.rows.kind[rows]], entries.skill[logged]),
    )
    for planned, worked in splits:
        if np.isin(worked, planned).all() and np.unique(planned).size > 1:
            hours = entries.hours[logged]
            return [
                (rows[planned == key], hours[worked == key].sum()) for key in np.unique(planned)
            ]
    return [(rows, entries.hours[logged].sum())] if rows.size else []


def _logged_dates(firm: Firm, entries: TimeEntries) -> np.ndarray:
    """[first or last, project]: the days that its timesheets span."""
    projects, calendar = len(firm.projects), firm.calendar
    if not calendar.start:
        return np.full((2, projects), np.datetime64("NaT", "D"))
    first, last = np.zeros(projects, dtype=int), np.full(projects, entries.periods.start)
    np.minimum.at(first, entries.project, entries.period)
    np.maximum.at(last, entries.project, entries.period)
    return np.array([calendar.first_day(first), calendar.last_day(last)])

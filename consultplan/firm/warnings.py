"""Input that is allowed, but probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.work.terms import EVEN_CHANCE
from consultplan.notes import WarningNote
from consultplan.wording import amount, count, some


def suspicions(firm: Firm) -> Iterator[str]:
    """A sentence for each thing in the firm that its owner should look at."""
    yield from _skills_and_people(firm)
    yield from _grades(firm)
    yield from _projects(firm)
    yield from _demand(firm)
    table, calendar = firm.tables["bookings"], firm.calendar
    first, last = (
        np.fmax(calendar.periods_in(table, "period"), calendar.periods_in(table, end))
        for end in ("from", "to")
    )
    if (outside := np.flatnonzero((last < 0) | (first >= calendar.periods))).size:
        place = table.place(outside[0])
        yield f"{count(outside.size, 'booking')} outside the calendar left out, first at {place}"


def _skills_and_people(firm: Firm) -> Iterator[str]:
    able = firm.people.efficiency > 0
    wanted = np.unique(firm.demand.skill[firm.demand.size.mean > 0])
    if lacking := [firm.kinds.labels[skill] for skill in wanted if not able[:, skill].any()]:
        yield f"nobody has a skill that demand names: {some(lacking)}"
    skilled, kinds = firm.abilities, firm.kinds
    if skilled is None:
        if len(kinds.skill_names) > 1:
            yield "there is no `abilities` table, so everyone can do every skill"
    elif not kinds.pooled:
        if idle := [firm.people.names[person] for person in np.flatnonzero(~skilled.any(axis=1))]:
            yield f"no abilities are listed for {some(idle)}"
    elif skilled.any():
        yield "demand names no skills, so everyone is one pool and `abilities` is not used"


def _grades(firm: Firm) -> Iterator[str]:
    grades, people = firm.kinds.grades, firm.people
    if not firm.kinds.graded:
        return
    if grades.ranked_by and grades.ranked > 1:
        order = ", ".join(grades.names[: grades.ranked])
        yield f"there is no `grades` table, so grades rank by median `{grades.ranked_by}`: {order}"
    if len(grades.names) > 1 and (unranked := grades.names[grades.ranked :]) and grades.reach:
        yield WarningNote(
            f"no rate tells how senior these grades are, so they keep to their own roles: "
            f"{some(unranked)}. List all grades in `grades`, most senior first"
        )
    if ungraded := [people.names[person] for person in np.flatnonzero(people.grade < 0)]:
        yield WarningNote(f"with no `grade`, these may take a role at any grade: {some(ungraded)}")


def _projects(firm: Firm) -> Iterator[str]:
    projects = firm.projects

    def named(chosen: np.ndarray) -> str:
        return some(projects.names[project] for project in np.flatnonzero(chosen))

    has_rows = projects.among(firm.rows.project)
    if (slid := (projects.slid > 0) & has_rows & ~projects.lost).any():
        when = firm.calendar.phrase(0)
        yield f"deals whose start has passed have not begun, so they move to {when}: {named(slid)}"
    dated = projects.among(firm.rows.project[firm.rows.dated])
    if firm.calendar.unit == "day" and (askew := slid & dated & (projects.slid % 7 > 0)).any():
        yield WarningNote(
            f"in a calendar of days, some hours of these moved deals now fall on days off, where "
            f"nobody can work them: {named(askew)}. Give them new dates, or use `unit: workday`"
        )
    if (guessed := projects.open & np.isnan(projects.terms.stated_chance)).any():
        yield WarningNote(
            f"open deals with no `win_probability` count at {EVEN_CHANCE:.0%}: {named(guessed)}"
        )
    unstated = projects.among(firm.rows.project[np.isnan(firm.rows.remaining)])
    planned = projects.among(firm.demand.project[firm.demand.period >= -1])
    if (running_on := firm.progress.active & projects.signed & unstated & ~planned).any():
        yield WarningNote(
            f"hours are still being logged after their dates and estimates ran out, so nobody is "
            f"planned on: {named(running_on)}. Give `remaining` or later dates, or `status: done`"
        )
    if (closed := projects.closed & has_rows).any():
        yield f"the demand of lost and done projects is left out: {named(closed)}"


def _demand(firm: Firm) -> Iterator[str]:
    demand, table = firm.demand, firm.tables["demand"]
    outside = {"before": demand.period < 0, "after": demand.period >= firm.calendar.periods}
    if firm.source.format > 1:
        # That running work has a past goes without saying.
        outside["before"] &= ~np.isin(demand.project, demand.project[demand.period >= 0])
    for side, packages in outside.items():
        if (hours := demand.size.mean[packages].sum()) > 0:
            names = some(firm.projects.names[p] for p in np.unique(demand.project[packages]))
            yield f"{amount(hours)} hours of demand fall outside the calendar, {side} it: {names}"
    single = np.flatnonzero(
        table.filled("step") | table.filled("period") | ~firm.rows.dated[: len(table)]
    )
    stepped = demand[np.isin(demand.row, single)]
    repeats = (np.diff(stepped.project) == 0) & (np.diff(stepped.step) == 0)
    repeats &= stepped.task[1:] == stepped.task[:-1]
    if (repeats := repeats & (np.diff(stepped.skill) == 0)).any():
        first = table.place(stepped.row[1:][repeats][0])
        yield (
            f"{count(int(repeats.sum()), 'duplicate demand row')} (same project, step and skill) "
            f"added to the rest, first at {first}"
        )

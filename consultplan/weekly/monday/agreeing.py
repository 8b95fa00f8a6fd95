"""One start and one team for each project, and one answer to whether it counts, in every part."""

from dataclasses import replace

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.intake.instance import Instance
from consultplan.intake.raw import RawTable, joined
from consultplan.result import Result


def starts_only(schedule: Result) -> Result:
    """The schedule without the hours that it expects to buy in.

    Those are means over futures. Taken as bought, they would hide a shortfall from the teams.
    """
    tables = schedule.tables
    return replace(schedule, tables={**tables, "external": tables["external"].iloc[:0]})


def with_starts_pinned(instance: Instance, firm: Firm) -> Instance:
    """For models that choose times themselves: each window closed to the planned start."""
    if not (raw := instance.raw("projects")):
        return instance
    projects, calendar = firm.projects, firm.calendar
    has_work = projects.among(firm.demand.project)
    for project in np.flatnonzero(has_work & ~projects.closed).tolist():
        start = int(projects.start[project])
        number = start + 1 + calendar.rolled
        if calendar.start or number >= 1:
            text = calendar.label(start) if calendar.start else str(number)
            rows = raw.rows_naming("project", projects.names[project])
            rows = [row for row in rows if not raw.column("start")[row]]
            raw = raw.with_cells(rows, "earliest_start", text).with_cells(
                rows, "latest_start", text
            )
    return instance.with_table("projects", raw)


def with_tasks_kept_in_teams(instance: Instance, firm: Firm, assignments: pd.DataFrame) -> Instance:
    """For the dispatch: `never` rules that leave a project's tasks to its team.

    A task's owner is not barred, and nobody is from work that none of the team can do.
    """
    if not (tasks := instance.raw("tasks")):
        return instance
    tables, people, barred = firm.tables, firm.people, []
    projects, skills, owners = (
        tables.find(table, tasks.column(column))
        for table, column in (("projects", "project"), ("skills", "skill"), ("people", "owner"))
    )
    for project in np.unique(projects[projects >= 0]).tolist():
        name, own = firm.projects.names[project], projects == project
        in_team = np.isin(people.names, assignments.loc[assignments["project"] == name, "person"])
        outside = ~in_team & ~np.isin(np.arange(len(people)), owners[own])
        # A rule with no skill bars from every task, so it serves only where no task names one.
        for skill in np.unique(skills[own & (skills >= 0)]).tolist() or [-1]:
            able = (people.efficiency[:, (firm.kinds.skill == skill) | (skill < 0)] > 0).any(axis=1)
            if (able & in_team).any():
                work = firm.kinds.skill_names[skill] if skill >= 0 else ""
                barred += [(people.names[n], name, work) for n in np.flatnonzero(able & outside)]
    if not barred:
        return instance
    cells = dict(zip(("person", "project", "skill"), zip(*barred, strict=True), strict=True))
    ours = RawTable(
        "the plan's teams", {**cells, "rule": ["never"] * len(barred)}, [0] * len(barred)
    )
    theirs = instance.raw("rules")
    return instance.with_table("rules", ours if theirs is None else joined([theirs, ours]))


def with_staffed_work_kept(instance: Instance, firm: Firm) -> Instance:
    """For the portfolio: work that the teams take as certain is signed, and not its to drop."""
    if not (raw := instance.raw("projects")):
        return instance
    names = np.array(firm.projects.names, dtype=object)[firm.projects.signed]
    rows = [row for name in names for row in raw.rows_naming("project", name)]
    # Any word on `mandatory` would let the portfolio drop it, or refuse to plan around it.
    raw = raw.with_cells(rows, "win_probability", "100%").with_cells(rows, "mandatory", "")
    return instance.with_table("projects", raw)

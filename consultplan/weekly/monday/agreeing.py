"""One start for each project, and one answer to whether it counts, in every part of a plan."""

from dataclasses import replace

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.intake.instance import Instance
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
    has_work = np.isin(np.arange(len(projects)), firm.demand.project)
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


def with_staffed_work_kept(instance: Instance, firm: Firm) -> Instance:
    """For the portfolio: work that the teams take as certain is signed, and not its to drop."""
    if not (raw := instance.raw("projects")):
        return instance
    names = np.array(firm.projects.names, dtype=object)[firm.projects.signed]
    rows = [row for name in names for row in raw.rows_naming("project", name)]
    return instance.with_table("projects", raw.with_cells(rows, "win_probability", "100%"))

"""Past periods without timesheets went to plan, and a steady plan moves a total's hours about.

Such a plan saves how far each role runs ahead of its even pace. The next one takes that off the
work left and hands it on, so that rolling the calendar neither loses hours nor adds any.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import PERIOD_COLUMNS, aligned_periods, positions
from consultplan.firm.progress.work_left import HoursAhead
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.cells.kinds import Name, Number
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Column, TableSchema

_PACE = TableSchema(
    "pace",
    "",
    (
        *(Column(name, Name(), "", required=True) for name in ("project", "skill")),
        Column("grade", Name(), ""),
        *PERIOD_COLUMNS,
        Column("hours_ahead", Number(), "", required=True),
    ),
)


class SavedPace(NamedTuple):
    """A row of a saved `pace` table, with its period in this calendar."""

    project: str
    skill: str
    grade: str
    period: int
    hours: float


def past_pace(instance: Instance) -> list[SavedPace]:
    """What the teams that this run builds on, or replaces, say of the periods that are over."""
    plan = instance.teams or instance.previous
    if not (plan and plan.has(_PACE.name)):
        return []
    table = plan.table(_PACE)
    period = aligned_periods(plan, table, Calendar.of(instance, 1))[0]
    columns = table["project"], table["skill"], table["grade"], period, table["hours_ahead"]
    return sorted(map(SavedPace, *(column[period < 0].tolist() for column in columns)))


def at_planned_pace(firm: Firm) -> Firm:
    """With those hours moved between the done and the left of each flexible total under way."""
    if not (saved := past_pace(firm.source)):
        return firm
    progress, rows, demand = firm.progress, firm.rows, firm.demand
    names, skills, grades, periods, amounts = zip(*saved, strict=True)
    project, kind = positions(names, firm.projects.names), firm.kinds.find(skills, grades)
    period, hours = np.array(periods), np.array(amounts)
    first = np.full(len(rows), np.inf)
    np.minimum.at(first, demand.row[demand.flexible], demand.period[demand.flexible])
    future = demand[demand.flexible & (demand.period >= 0)]
    to_come = np.bincount(future.row, future.size.mean, len(rows))
    running = (first < 0) & (to_come > 0) & np.isnan(rows.remaining)
    role, saved_role = rows.project * len(firm.kinds) + rows.kind, project * len(firm.kinds) + kind
    kept = (project >= 0) & (kind >= 0) & np.isin(saved_role, role[running])
    kept &= (period < progress.periods.start) | (period >= progress.periods.stop)
    ahead = np.zeros(len(rows))
    for own in np.unique(saved_role[kept]).tolist():
        mine, counted = running & (role == own), kept & (saved_role == own)
        if progress.periods:
            # What an earlier phase gained in one period, it gave back in those of the timesheets.
            counted &= period >= first[mine].min()
        ahead[mine] = hours[counted].sum() * to_come[mine] / to_come[mine].sum()
    ahead = np.clip(ahead, -progress.assumed, progress.left)
    # The work left is spread evenly again, which the next plan must not take for its own doing.
    future = future[ahead[future.row] != 0]
    given_back = -ahead[future.row] * future.size.mean / to_come[future.row]
    past = project[kept], kind[kept], period[kept], hours[kept]
    later = future.project, future.skill, future.period, given_back
    pace = HoursAhead(*map(np.concatenate, zip(past, later, strict=True)))
    done, left = progress.assumed + ahead, progress.left - ahead
    return replace(firm, progress=replace(progress, assumed=done, left=left, pace=pace))

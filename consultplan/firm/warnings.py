"""Input that is allowed, but probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.wording import amount, count, some


def suspicions(firm: Firm) -> Iterator[str]:
    """A sentence for each thing in the firm that its owner should look at."""
    yield from _skills_and_people(firm)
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
    if lacking := [firm.skills[skill] for skill in wanted if not able[:, skill].any()]:
        yield f"nobody has a skill that demand names: {some(lacking)}"
    if idle := [firm.people.names[person] for person in np.flatnonzero(~able.any(axis=1))]:
        yield f"no abilities are listed for {some(idle)}"
    if len(firm.skills) > 1 and not firm.tables["abilities"].given:
        yield "there is no `abilities` table, so everyone can do every skill"
    if len(firm.tables["abilities"]) and firm.skills != firm.tables.names("skills"):
        yield "demand names no skills, so everyone is one pool and `abilities` is not used"


def _demand(firm: Firm) -> Iterator[str]:
    demand, table = firm.demand, firm.tables["demand"]
    outside = {"before": demand.period < 0, "after": demand.period >= firm.calendar.periods}
    for side, packages in outside.items():
        if (hours := demand.size.mean[packages].sum()) > 0:
            names = some(firm.projects.names[p] for p in np.unique(demand.project[packages]))
            yield f"{amount(hours)} hours of demand fall outside the calendar, {side} it: {names}"
    stepped = demand[~table.filled("from")[demand.row]]
    repeats = (np.diff(stepped.project) == 0) & (np.diff(stepped.step) == 0)
    if (repeats := repeats & (np.diff(stepped.skill) == 0)).any():
        first = table.place(stepped.row[1:][repeats][0])
        yield (
            f"{count(int(repeats.sum()), 'duplicate demand row')} (same project, step and skill) "
            f"added to the rest, first at {first}"
        )

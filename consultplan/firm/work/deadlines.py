"""When each project is due, and what lateness costs, in the calendar's periods."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.spread import WEEKS_IN
from consultplan.firm.work.terms import ProjectTerms
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables

DUE_NEED = Need("projects", ("due", "end", "late_cost"))


class Deadlines(NamedTuple):
    """By project."""

    due: np.ndarray
    """The last period, from 0, in which it may finish on time; NaN if it has no date."""
    late_cost: np.ndarray
    """What each calendar period after that costs; 0 for a blank."""

    def lateness(self, finish: ArrayLike) -> np.ndarray:
        """Periods late, for each project's last period of work. Projects are the last axis."""
        return np.fmax(np.asarray(finish) - self.due, 0.0)


def read_deadlines(
    tables: Tables, calendar: Calendar, instance: Instance, slid: ArrayLike = 0
) -> Deadlines:
    """From `DUE_NEED`. An `end` that stands in for `due` moves with a deal that has `slid`."""
    terms = ProjectTerms(tables)
    number, day = terms.due
    due, dated = number - 1, ~np.isnat(day)
    if dated.any():
        due[dated] = calendar.period_of(day[dated])
    if terms.rows.given:
        due += np.where(terms.rows.filled("due"), 0, slid)
    return Deadlines(due, np.nan_to_num(terms.late_cost) * _cost_units(instance, calendar))


def _cost_units(instance: Instance, calendar: Calendar) -> float:
    """How often a period charges `late_cost`, which format 1 counts in `markov-eta`'s `unit`."""
    given = instance.outline.settings.get("markov-eta", {}).get("unit")
    unit = str(given.value).strip().lower() if given else ""
    if instance.format > 1 or unit not in WEEKS_IN or calendar.unit is None:
        return 1.0
    return WEEKS_IN[calendar.unit] / WEEKS_IN[unit]

"""The firm's finished work, as every other command would see it."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.estimates.doubts import doubts_about
from consultplan.firm.estimates.gathering import ESTIMATES_NEED, stated_work
from consultplan.firm.estimates.history import PastWork
from consultplan.firm.reading import read_firm
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables
from consultplan.learning.input.time_log import TimeLog, read_time_log
from consultplan.learning.settings import Settings

_TIMESHEETS_NEED = Need("timesheets", ("date", "project", "task", "hours"))


@dataclass(frozen=True)
class Problem:
    """Finished work, and where the timesheets name its tasks, how it stood on the way."""

    past: PastWork
    log: TimeLog
    spelling: dict[str, str]
    """The projects' and skills' names as written, by their keys in `past`."""


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """`estimates` is enough. With people, demand and timesheets, finished rows add to it."""
    calendar = Calendar.of(instance, periods=1)
    if all(map(instance.has, ("people", "demand", "timesheets"))):
        firm = read_firm(instance, settings, ESTIMATES_NEED)
        tables, past = firm.tables, firm.history
    else:
        tables = instance.read(ESTIMATES_NEED, _TIMESHEETS_NEED)
        past = stated_work(tables["estimates"], calendar, instance)
    if not len(past):
        rule = (
            "has no finished work to learn from. Give an `estimates` table with `estimate` and "
            "`actual`; or `timesheets`, and mark finished projects with `status: done`"
        )
        raise InputError(Fault(rule, instance.label))
    for doubt in doubts_about(past):
        instance.note(doubt)
    return Problem(past, read_time_log(tables["timesheets"], past, calendar), _spelling(tables))


def _spelling(tables: Tables) -> dict[str, str]:
    stated = tables["estimates"]
    written = np.concatenate([stated["project"], stated["skill"]]).tolist()
    names = dict.fromkeys([*written, *tables.names("projects"), *tables.names("skills")])
    return {name_key(name): name for name in names}

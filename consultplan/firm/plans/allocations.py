"""Hours of people on projects: a plan's rows, last time's rows, and the difference."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import PERIOD_COLUMNS, aligned_periods, positions
from consultplan.firm.work.roles import nearest_grade
from consultplan.intake.cells.kinds import NOT_NEGATIVE, Name
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Column, TableSchema

# Plans are saved to four decimals, so smaller differences are rounding, not change.
SAVED_PRECISION = 1e-4
SAME_HOURS = 10 * SAVED_PRECISION
_KEY = ["person", "project", "skill", "period"]


@dataclass(frozen=True)
class PreviousHours:
    """An earlier plan's rows that fall inside this calendar. Names now unknown have index -1."""

    person: np.ndarray
    project: np.ndarray
    skill: np.ndarray
    period: np.ndarray
    hours: np.ndarray
    named: pd.DataFrame
    """The same rows with names, and periods from 1."""
    covered: np.ndarray
    """[period]: the earlier plan's calendar held this period."""


def allocation_table(
    firm: Firm,
    person: np.ndarray,
    project: np.ndarray,
    skill: np.ndarray,
    period: np.ndarray,
    hours: np.ndarray,
    detail: bool = False,
) -> pd.DataFrame:
    """One row per person, project, kind of work and period, with repeats added up.

    `detail` adds the columns `grade` and `task`.
    """
    rows = pd.DataFrame(dict(zip(_KEY, (person, project, skill, period), strict=True)), dtype=int)
    rows = rows.assign(hours=hours).groupby(["period", *_KEY[:3]], as_index=False).sum()
    rows = rows[rows["hours"] >= SAVED_PRECISION / 2]
    person, project, skill, period, hours = (rows[name].to_numpy() for name in [*_KEY, "hours"])
    details = {}
    if detail:
        tasks = _tasks(firm, project, skill, period)
        details = {"grade": firm.kinds.columns(skill)["grade"], "task": tasks}
    return pd.DataFrame(
        {
            "person": named(firm.people.names, person),
            "project": named(firm.projects.names, project),
            "skill": named(firm.skills, skill),
            **firm.calendar.columns(period),
            "hours": hours,
            "work": hours * firm.people.efficiency[person, skill],
            **details,
        }
    )


def _tasks(firm: Firm, project: np.ndarray, kind: np.ndarray, period: np.ndarray) -> np.ndarray:
    """The tasks of each role in each period. Hours that were moved take all of the role's."""
    demand = firm.demand[(firm.demand.task != "") & (firm.demand.size.mean > 0)]
    tasks: dict[tuple[int, ...], dict[str, None]] = defaultdict(dict)
    packages = (
        part.tolist() for part in (demand.project, demand.skill, demand.period, demand.task)
    )
    for *job, task in zip(*packages, strict=True):
        tasks[tuple(job)][task] = tasks[tuple(job[:2])][task] = None
    jobs = zip(project.tolist(), kind.tolist(), period.tolist(), strict=True)
    return np.array(["; ".join(tasks.get(j) or tasks.get(j[:2], ())) for j in jobs], dtype=object)


def named(names: tuple[str, ...], indices: np.ndarray) -> np.ndarray:
    """The name at each index, as a column for a table."""
    return np.array(names, dtype=object)[indices]


def previous_hours(firm: Firm, plan: SavedPlan, table_name: str) -> PreviousHours:
    """A saved plan's allocations, matched to this firm by name and by date."""
    names = tuple(Column(name, Name(), "", required=True) for name in _KEY[:3])
    hours = Column("hours", NOT_NEGATIVE, "", required=True)
    columns = (*names, Column("grade", Name(), ""), *PERIOD_COLUMNS, hours)
    table = plan.table(TableSchema(table_name, "", columns))
    period, covered = aligned_periods(plan, table, firm.calendar)
    inside = (period >= 0) & (period < firm.calendar.periods)
    known = {
        "person": firm.people.names,
        "project": firm.projects.names,
        "skill": firm.kinds.skill_names,
    }
    indices = {key: positions(table[key][inside], known[key]) for key in known}
    spelled = {
        key: np.where(index >= 0, named((*known[key], ""), index), table[key][inside])
        for key, index in indices.items()
    }
    frame = pd.DataFrame({**spelled, "period": period[inside] + 1, "hours": table["hours"][inside]})
    person, project, skill = indices.values()
    if firm.kinds.graded:
        exact = firm.kinds.find(table["skill"][inside], table["grade"][inside])
        skill = _kinds_now(firm, person, project, skill, exact)
    return PreviousHours(
        person, project, skill, period[inside], table["hours"][inside], frame, covered
    )


def _kinds_now(
    firm: Firm, person: np.ndarray, project: np.ndarray, skill: np.ndarray, exact: np.ndarray
) -> np.ndarray:
    """Each saved row's kind: the `exact` one if that is still a role, else the nearest role."""

    @cache
    def kind_of(person: int, project: int, skill: int, exact: int) -> int:
        own = firm.roles.kind[firm.roles.on(project)]
        if exact in own or person < 0:
            return exact
        own = own[(firm.kinds.skill[own] == skill) & (firm.people.efficiency[person, own] > 0)]
        nearest = own[nearest_grade(own, firm.people.grade[person], firm.kinds)]
        return int(nearest[0]) if nearest.size else exact

    rows = (part.tolist() for part in (person, project, skill, exact))
    return np.array(list(map(kind_of, *rows)), dtype=int)


def changes_table(firm: Firm, previous: PreviousHours, allocations: pd.DataFrame) -> pd.DataFrame:
    """Rows that differ. Periods that the earlier plan never covered are new, not changed."""
    now = allocations[previous.covered[allocations["period"].to_numpy(dtype=int) - 1]]
    both = pd.concat(
        [
            previous.named.rename(columns={"hours": "previous_hours"}).assign(hours=0.0),
            now[[*_KEY, "hours"]].assign(previous_hours=0.0),
        ]
    )
    both = both.groupby(["period", *_KEY[:3]], as_index=False).sum()
    both = both[(both["hours"] - both["previous_hours"]).abs() > SAME_HOURS]
    return pd.DataFrame(
        {
            **{key: both[key].to_numpy() for key in _KEY[:3]},
            **firm.calendar.columns(both["period"].to_numpy() - 1),
            "previous_hours": both["previous_hours"].to_numpy(),
            "hours": both["hours"].to_numpy(),
            "change": (both["hours"] - both["previous_hours"]).to_numpy(),
        }
    )


def moved_hours(changes: pd.DataFrame) -> float:
    """The sum of the decreases."""
    return float(np.maximum(-changes["change"].to_numpy(dtype=float), 0.0).sum())

"""Hours of people on projects: a plan's rows, last time's rows, and the difference."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import PERIOD_COLUMNS, aligned_periods, positions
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
) -> pd.DataFrame:
    """One row per person, project, skill and period, with repeats added up."""
    rows = pd.DataFrame(dict(zip(_KEY, (person, project, skill, period), strict=True)), dtype=int)
    rows = rows.assign(hours=hours).groupby(["period", *_KEY[:3]], as_index=False).sum()
    rows = rows[rows["hours"] >= SAVED_PRECISION / 2]
    person, project, skill, period, hours = (rows[name].to_numpy() for name in [*_KEY, "hours"])
    return pd.DataFrame(
        {
            "person": named(firm.people.names, person),
            "project": named(firm.projects.names, project),
            "skill": named(firm.skills, skill),
            **firm.calendar.columns(period),
            "hours": hours,
            "work": hours * firm.people.efficiency[person, skill],
        }
    )


def named(names: tuple[str, ...], indices: np.ndarray) -> np.ndarray:
    """The name at each index, as a column for a table."""
    return np.array(names, dtype=object)[indices]


def previous_hours(firm: Firm, plan: SavedPlan, table_name: str) -> PreviousHours:
    """A saved plan's allocations, matched to this firm by name and by date."""
    names = tuple(Column(name, Name(), "", required=True) for name in _KEY[:3])
    hours = Column("hours", NOT_NEGATIVE, "", required=True)
    table = plan.table(TableSchema(table_name, "", (*names, *PERIOD_COLUMNS, hours)))
    period, covered = aligned_periods(plan, table, firm.calendar)
    inside = (period >= 0) & (period < firm.calendar.periods)
    known = {"person": firm.people.names, "project": firm.projects.names, "skill": firm.skills}
    indices = {key: positions(table[key][inside], known[key]) for key in known}
    spelled = {
        key: np.where(index >= 0, named((*known[key], ""), index), table[key][inside])
        for key, index in indices.items()
    }
    frame = pd.DataFrame({**spelled, "period": period[inside] + 1, "hours": table["hours"][inside]})
    person, project, skill = indices.values()
    return PreviousHours(
        person, project, skill, period[inside], table["hours"][inside], frame, covered
    )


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

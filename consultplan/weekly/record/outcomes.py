"""What really happened, from the timesheets and each project's status."""

from typing import Any

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import positions
from consultplan.weekly.record.digest import Digest


class Happenings:
    """Settles rows of the record. A row that the timesheets do not cover is left as it stands."""

    def __init__(self, firm: Firm, digest: Digest) -> None:
        tables, self._firm = firm.tables, firm
        entries = tables["timesheets"]
        self._day, self._hours = firm.calendar.days_in(entries, "date"), entries["hours"]
        self._period = firm.calendar.period_of(self._day)
        self._project = tables.find("projects", entries["project"])
        person = tables.find("people", entries["person"])
        self._by_employee = ~np.append(firm.people.contractor, False)[person]
        values = [digest.projects[name].hour_value for name in firm.projects.names]
        self._value = np.nan_to_num(np.array([*values, 0], dtype=float))[self._project]

    def settled(self, row: dict[str, Any]) -> dict[str, Any]:
        """The row with its outcome, which late timesheets may still correct."""
        return row | (self._finish(row) if row["measure"] == "finish" else self._total(row))

    def _total(self, row: dict[str, Any]) -> dict[str, Any]:
        first, last = self._periods(row["made_on"], row["until"])
        if not {first, last} <= set(self._firm.progress.periods):
            return {}
        inside = (self._period >= first) & (self._period <= last) & (self._project >= 0)
        weight = self._by_employee if row["measure"] == "hours" else self._value
        actual = round(float((self._hours * weight)[inside].sum()))
        return {"actual": actual, "held": bool(row["low"] <= actual <= row["high"])}

    def _finish(self, row: dict[str, Any]) -> dict[str, Any]:
        """Judged by the period, as many firms date a whole week's hours on one day."""
        projects = self._firm.projects
        project = positions([row["project"]], projects.names)[0]
        own = (self._project == project) & (self._hours > 0)
        if project < 0 or not own.any():
            return {}
        low, high = self._periods(row["low_date"], row["high_date"])
        last = self._period[own].max()
        if projects.done[project]:
            return {"actual_date": str(self._day[own].max()), "held": bool(low <= last <= high)}
        return {"actual_date": None, "held": False if last > high else None}

    def _periods(self, *days: str) -> list[int]:
        return self._firm.calendar.period_of(np.array(days, "datetime64[D]")).tolist()

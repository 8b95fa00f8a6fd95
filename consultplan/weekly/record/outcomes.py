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
        self._earned = self._revenue(digest, person)

    def _revenue(self, digest: Digest, person: np.ndarray) -> np.ndarray:
        """[entry]: its hours at their rate, as far as the fee or budget had room for them."""
        firm, earned = self._firm, np.zeros(len(self._hours))
        rows, projects = firm.rows, firm.projects
        unlogged = firm.progress.assumed * np.nan_to_num(firm.rates.bill)[rows.kind]
        before = np.bincount(rows.project, unlogged, len(projects))
        for project in np.unique(self._project[self._project >= 0]).tolist():
            known = digest.projects[projects.names[project]]
            usual = known.hour_value or 0.0
            rates = np.array([*(known.bill_rates.get(n, usual) for n in firm.people.names), usual])
            own = np.flatnonzero(self._project == project)
            own = own[np.argsort(self._period[own], kind="stable")]
            # A fixed fee's hour value has the unlogged hours in it, so it cannot pass the fee.
            opening = before[project] if known.bill_rates else 0.0
            total = opening + np.cumsum([0, *(self._hours[own] * rates[person[own]])])
            earned[own] = np.diff(np.fmin(total, projects.terms.revenue[project]))
        return earned

    def settled(self, row: dict[str, Any]) -> dict[str, Any]:
        """The row with its outcome, which late timesheets may still correct."""
        return row | (self._finish(row) if row["measure"] == "finish" else self._total(row))

    def _total(self, row: dict[str, Any]) -> dict[str, Any]:
        first, last = self._periods(row["made_on"], row["until"])
        if not {first, last} <= set(self._firm.progress.periods):
            return {}
        inside = (self._period >= first) & (self._period <= last) & (self._project >= 0)
        values = self._hours * self._by_employee if row["measure"] == "hours" else self._earned
        actual = round(float(values[inside].sum()))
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

"""What people are employed for: their days and hours, which may change on a date."""

from collections.abc import Iterator

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.time.slots import TimeSlots, days_in_unit, within
from consultplan.intake.names import name_key
from consultplan.intake.table import Table, Tables
from consultplan.notes import WarningNote
from consultplan.wording import amount, some

USUAL_WEEK_HOURS = 40.0
DAYS_OF_ONE_FTE = 5
_ROUNDING_HOURS = 0.25
"""Two statements of a week that differ by less are the same week, rounded."""


class Contracts:
    """One contract for each row of `people` as it was written; a person may have several.

    People who have no hours, which only `markov-eta` allows, count as working full days.
    """

    def __init__(self, tables: Tables, slots: TimeSlots) -> None:
        people = tables["people"]
        self.rows: Table = people if people.versions is None else people.versions
        self._slots = slots
        self.spans = slots.spans(self.rows, "start", "end")
        position = {name_key(name): n for n, name in enumerate(people["person"])}
        self.of_person: list[list[int]] = [[] for _ in range(len(people))]
        """Each person's rows, earliest first."""
        for row in np.argsort(self.spans[:, 0], kind="stable").tolist():
            self.of_person[position[name_key(self.rows["person"][row])]].append(row)
        masks = self.rows["work_days"]
        self.days = np.array([[day == "1" for day in mask] for mask in masks], bool).reshape(-1, 7)
        """[row, weekday]: it is one of their days."""
        self._stated = np.array([mask.hours or [0.0] * 7 for mask in masks]).reshape(-1, 7)
        self.working_week = tables.conventions.working_week or self._usual_week(tables.format)
        in_hours = np.fmax(self.rows["hours_per_week"], self._hours_as_weeks())
        self._weekly = np.where(np.isnan(in_hours), self.rows["fte"] * self.working_week, in_hours)
        self._weeks = [self._week(row) for row in range(len(self.rows))]
        if slots.calendar.unit is None:
            rule, by_share = "needs a `unit` in the calendar", ~self.rows.filled("hours")
            weekly = self.rows.filled("hours_per_week")
            raise_any(self.rows.faults(weekly, "hours_per_week", rule))
            raise_any(self.rows.faults(by_share & self.rows.filled("fte"), "fte", rule))

    def _usual_week(self, format: int) -> float:
        """Format 1 has no stated week, and its hours may be in any unit: the longest stands in."""
        weeks = np.fmax(self.rows["hours_per_week"], self._hours_as_weeks())
        longest = float(np.nan_to_num(weeks).max(initial=0.0))
        return longest if format == 1 and longest > 0 else USUAL_WEEK_HOURS

    def _hours_as_weeks(self) -> np.ndarray:
        unit = self._slots.numbering.unit or "week"
        days = self.days.sum(axis=1).tolist()
        return self.rows["hours"] * np.array([n / days_in_unit(unit, n) for n in days])

    def _week(self, row: int) -> np.ndarray:
        """Hours by weekday: the week's, shared as `work_days` states or else evenly."""
        stated, total = self._stated[row], self._weekly[row]
        shape = stated if stated.any() else self.days[row] * self.working_week / DAYS_OF_ONE_FTE
        return shape if np.isnan(total) else shape / shape.sum() * total

    def in_force(self, person: int, first: int, end: int) -> np.ndarray:
        """[slot]: the person's row. Outside their employment, the last before or else the first."""
        rows = self.of_person[person]
        chosen = np.full(end - first, rows[0])
        for row in rows[1:]:
            chosen[within((self.spans[row, 0], np.inf), first, end)] = row
        return chosen

    def employed(self, person: int, first: int, end: int) -> np.ndarray:
        """[slot]: one of their contracts holds it."""
        held = np.zeros(end - first, dtype=bool)
        for row in self.of_person[person]:
            held[within(self.spans[row], first, end)] = True
        return held

    def gross(self, row: int, first: int, end: int) -> np.ndarray:
        """[slot]: the hours of one contract, as if it held throughout."""
        slots, week, hours = self._slots, self._weeks[row], self.rows["hours"][row]
        by_period = not np.isnan(hours) and slots.numbering.unit == slots.calendar.unit
        if not slots.dated:
            days = int(self.days[row].sum())
            usual = hours if by_period else week.sum() / days * slots.days_held(days)
            return np.full(end - first, usual)
        daily = slots.calendar.unit in ("day", "workday") and self._stated[row].any()
        if daily or not by_period or end <= first:
            return week[slots.weekdays(np.arange(first, end))]
        # Months differ in their working days, but each holds the same `hours`.
        begin, period = slots.whole_periods(first, end)
        shape = week[slots.weekdays(begin + np.arange(period.size))]
        whole = np.bincount(period, shape)[period]
        return (hours * shape / np.where(whole > 0, whole, 1.0))[first - begin : end - begin]

    def remarks(self) -> Iterator[str]:
        """Where a row states a week twice, and the two differ: which one counts."""
        names, given = self.rows["person"], self._weekly
        if (odd := np.abs(self.rows["fte"] * self.working_week - given) > _ROUNDING_HOURS).any():
            yield (
                f"`fte` is not used for {some(dict.fromkeys(names[odd]))}: their hours are given "
                f"too, and are not that share of a `working_week` of {amount(self.working_week)}"
            )
        stated = self._stated.sum(axis=1)
        if (odd := (stated > 0) & (np.abs(stated - given) > _ROUNDING_HOURS)).any():
            yield WarningNote(
                f"the hours in `work_days` do not add up to the week of "
                f"{some(dict.fromkeys(names[odd]))}, so they only give its shape"
            )

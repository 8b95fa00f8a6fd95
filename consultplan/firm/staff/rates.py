"""What an hour earns and costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import People, by_ability
from consultplan.firm.time.attendance import Attendance
from consultplan.intake.table import Table, Tables


@dataclass(frozen=True)
class RateCard:
    """The firm's rates, NaN wherever its tables do not say.

    A role bills at its grade's rate, else at its skill's, else at that of whoever does it.
    """

    tables: Tables
    kinds: Kinds
    people: People
    attendance: Attendance

    @cached_property
    def bill(self) -> np.ndarray:
        """[kind]: what a standard hour earns. Where that hangs on who does it, their median."""
        rates = self._role_rates.copy()
        for kind in np.flatnonzero(np.isnan(rates)).tolist():
            able, at_grade = self.people.efficiency[:, kind] > 0, self._at_grade(kind)
            for peers in (able & at_grade, at_grade, able):
                if (known := self._own_rates[peers & ~np.isnan(self._own_rates)]).size:
                    rates[kind] = np.median(known)
                    break
        return rates

    @cached_property
    def billed(self) -> np.ndarray:
        """[person, kind]: what a standard hour of theirs earns; `bill` if they have no rate."""
        return self._billed_at(self._own_rates)

    def billed_in(self, period: int) -> np.ndarray:
        """`billed` in one period, for people whose rate changes on a date."""
        own = self._own_by_period[:, period]
        return self._billed_at(np.where(np.isnan(own), self._own_rates, own))

    @cached_property
    def external(self) -> np.ndarray:
        """[kind]: what a standard hour of outside help costs, which is its skill's rate."""
        return self._by_kind("external_rate")

    @property
    def cost(self) -> np.ndarray:
        """[person]: what an hour of their time costs when the calendar starts."""
        return self.person_rows["cost_rate"]

    @cached_property
    def cost_by_period(self) -> np.ndarray:
        """[person, period]: the same, with the changes that fall on a date."""
        return self.attendance.by_period("cost_rate")

    @cached_property
    def stated_profit(self) -> np.ndarray:
        """[person, kind]: the profit of a standard hour, where `abilities` states one."""
        if self.kinds.pooled:
            return np.full((len(self.people), len(self.kinds)), np.nan)
        return by_ability(self.tables, "profit")[:, self.kinds.skill]

    @property
    def person_rows(self) -> Table:
        """The table with a row for each person, to point at a cost that is missing."""
        return self.tables["people"]

    @property
    def skill_rows(self) -> Table | None:
        """The same for skills: kind k has row `kinds.skill[k]`. None in a pool or without it."""
        table = self.tables["skills"]
        return table if table.given and not self.kinds.pooled else None

    @cached_property
    def _role_rates(self) -> np.ndarray:
        by_grade = np.append(self.kinds.grades.bill_rate, np.nan)[self.kinds.grade]
        return np.where(np.isnan(by_grade), self._by_kind("bill_rate"), by_grade)

    @cached_property
    def _own_rates(self) -> np.ndarray:
        own = self.person_rows["bill_rate"]
        by_grade = np.append(self.kinds.grades.bill_rate, np.nan)[self.people.grade]
        return np.where(np.isnan(own), by_grade, own)

    @cached_property
    def _own_by_period(self) -> np.ndarray:
        return self.attendance.by_period("bill_rate")

    def _billed_at(self, own: np.ndarray) -> np.ndarray:
        personal = np.isnan(self._role_rates) & ~np.isnan(own)[:, None]
        return np.where(personal, own[:, None], self.bill)

    def _at_grade(self, kind: int) -> np.ndarray:
        return (self.people.grade == self.kinds.grade[kind]) & (self.people.grade >= 0)

    def _by_kind(self, column: str) -> np.ndarray:
        rows = self.skill_rows
        return np.full(len(self.kinds), np.nan) if rows is None else rows[column][self.kinds.skill]

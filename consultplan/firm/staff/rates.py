"""What an hour earns and costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.staff.people import by_ability
from consultplan.intake.table import Table, Tables


@dataclass(frozen=True)
class RateCard:
    """The firm's rates, NaN wherever its tables do not say."""

    tables: Tables
    skills: tuple[str, ...]

    @cached_property
    def bill(self) -> np.ndarray:
        """[skill]: what a client pays for a standard hour."""
        return self._by_skill("bill_rate")

    @cached_property
    def external(self) -> np.ndarray:
        """[skill]: what a standard hour of outside help costs."""
        return self._by_skill("external_rate")

    @property
    def cost(self) -> np.ndarray:
        """[person]: what an hour of their time costs."""
        return self.person_rows["cost_rate"]

    @cached_property
    def stated_profit(self) -> np.ndarray:
        """[person, skill]: the profit of a standard hour, where `abilities` states one."""
        if self.skills == self.tables.names("skills"):
            return by_ability(self.tables, "profit")
        return np.full((len(self.person_rows), len(self.skills)), np.nan)

    @property
    def person_rows(self) -> Table:
        """The table with a row for each person, to point at a cost that is missing."""
        return self.tables["people"]

    @property
    def skill_rows(self) -> Table | None:
        """The same for skills. None if there is no such table, or everyone is one pool."""
        table = self.tables["skills"]
        return table if tuple(table["skill"]) == self.skills else None

    def _by_skill(self, column: str) -> np.ndarray:
        rows = self.skill_rows
        return np.full(len(self.skills), np.nan) if rows is None else rows[column]

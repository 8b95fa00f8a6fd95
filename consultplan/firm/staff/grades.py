"""Grades in order of seniority, and which roles each may take."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from consultplan.intake.cells.columns import parse_column
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.table import Table, Tables


@dataclass(frozen=True)
class Grades:
    """A grade's *rank* is its position here: 0 is the most senior, and -1 stands for none."""

    names: tuple[str, ...]
    ranked: int
    """How many of them have a known seniority. The rest come last, and reach only themselves."""
    reach: int
    bill_rate: np.ndarray
    ranked_by: str = ""
    """The column of `people` that gave the order, where no table does."""

    def rank_of(self, name: str) -> int:
        """The rank of a grade by name."""
        keys = [name_key(grade) for grade in self.names]
        return keys.index(name_key(name)) if name_key(name) in keys else -1

    def ranks_in(self, table: Table, tables: Tables) -> np.ndarray:
        """The rank in each row of a table's `grade` column."""
        return np.array([*map(self.rank_of, tables.names("grades")), -1])[table.index("grade")]

    def in_reach(self, holder: np.ndarray, role: np.ndarray) -> np.ndarray:
        """[holder, role]: that rank may take a role of that rank. No grade fits every grade."""
        down = role - holder[:, None]
        below = (down > 0) & (down <= self.reach) & (role < self.ranked)
        return below | (down == 0) | (role < 0) | (holder[:, None] < 0)


def read_grades(tables: Tables, instance: Instance) -> Grades:
    """The `grades` table or, without one, the grades in the order of their people's rates."""
    names, reach = tables.names("grades"), instance.conventions.grade_reach
    if tables["grades"].given or not names:
        return Grades(names, len(names), reach, tables.column("grades", "bill_rate"))
    # Somebody's departure must not close the gap between the grades on either side of them.
    ranked, column = _ranked_by_rates(instance.before_departures or instance)
    known = set(map(name_key, ranked))
    names = (*ranked, *(name for name in names if name_key(name) not in known))
    return Grades(names, len(ranked), reach, np.full(len(names), np.nan), column)


def _ranked_by_rates(instance: Instance) -> tuple[list[str], str]:
    """The grades whose people have a rate, dearest first, and the rate that decided it."""
    people = instance.people_rows.current
    holders: dict[str, list[int]] = defaultdict(list)
    for row, grade in enumerate(people.column("grade")):
        if grade:
            holders[name_key(grade)].append(row)
    medians = {}
    for name in ("bill_rate", "cost_rate"):
        # A rate that cannot be read is for the commands that use it to refuse.
        rates = parse_column(people, instance.outline.schemas["people"].column(name), {}, True)[0]
        medians[name] = {
            grade: float(np.nanmedian(rates[rows]))
            for grade, rows in holders.items()
            if not np.isnan(rates[rows]).all()
        }
    column = max(medians, key=lambda name: len(medians[name]))
    first, second = medians[column], medians["cost_rate"]
    order = sorted(first, key=lambda grade: (-first[grade], -second.get(grade, 0.0)))
    return [people.column("grade")[holders[grade][0]] for grade in order], column

"""Names in past work, which may be of people who have left and of kinds no longer given."""

from collections.abc import Iterable, Sequence

import numpy as np

from consultplan.eta.input.staff import Person
from consultplan.eta.learning.past_task import StateRun
from consultplan.intake.names import name_key
from consultplan.intake.table import Table


def spelt(names: np.ndarray, known: Iterable[str]) -> list[str]:
    """Each name as another table spells it or, failing that, as it is first spelt here."""
    spellings = {name_key(name): name for name in reversed(list(known))}
    chosen = {name: spellings.setdefault(name_key(name), name) for name in dict.fromkeys(names)}
    return [chosen[name] for name in names]


class Doers:
    """Who did the work of each row of a table, and at what stated speed."""

    def __init__(self, table: Table, staff: Sequence[Person], column: str = "person") -> None:
        self.person = spelt(table[column], (person.name for person in staff))
        skills = spelt(table["skill"], {s for person in staff for s in person.efficiency or ()})
        people = {person.name: person for person in staff}
        uses = list(zip(self.person, skills, strict=True))
        speeds = {use: _stated_speed(people.get(use[0]), use[1]) for use in set(uses)}
        self.speed = [speeds[use] for use in uses]
        self._effort = [people[name].effort if name in people else 1.0 for name in self.person]

    def run(self, row: int, periods: float, in_hours: bool = False) -> StateRun:
        """A row's work. An hour is an hour, whatever part of each day somebody gives."""
        speed = self.speed[row] / (self._effort[row] if in_hours else 1.0)
        return StateRun("working", float(periods), self.person[row] or None, speed)


def _stated_speed(person: Person | None, skill: str) -> float:
    if person is None:
        return 1.0
    return (person.speed(skill) if skill else 0.0) or person.usual_speed

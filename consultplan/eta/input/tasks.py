"""The `tasks` table: each row checked, and what is left of it to do."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, did_you_mean
from consultplan.eta.completion.distribution import WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.schemas import LONGEST_TASK
from consultplan.intake.names import name_key
from consultplan.intake.table import Table

NEGLIGIBLE = 5e-4
"""Periods. Less work than this is what rounding leaves when `worked` is saved day after day."""


@dataclass(frozen=True)
class Task:
    """One row of `tasks`. A blank is None for a number, and empty for a name."""

    row: int
    project: str
    order: float
    skill: str
    profile: str
    periods: float | None
    estimate: float | None
    worked: float
    state: str
    owner: str
    hold_length: float | None

    @property
    def is_open(self) -> bool:
        """It is not done, and is more than a milestone of no length."""
        return self.state != "done" and (self.periods is None or self.periods > NEGLIGIBLE)

    @property
    def used_up(self) -> bool:
        """Its fixed periods have all been worked."""
        return self.periods is not None and self.periods - self.worked <= NEGLIGIBLE

    def work(self, profiles: Mapping[str, Profile]) -> WorkLeft:
        """What is left of it, given its size and the periods already worked."""
        hold = self.hold_length or 1.0
        if self.periods is not None:
            # A task that has overrun is a chain whose last step repeats: one more period.
            left = 1.0 if self.used_up else self.periods - self.worked
            return WorkLeft(left, on_hold=hold if self.state == "hold" else 0.0)
        profile = profiles[self.profile]
        profile = profile.stretched(profile.scale_for(self.estimate))
        hold = self.hold_length or float(profile.hold_length[profile.row(max(self.worked - 1, 0))])
        whole = int(self.worked + NEGLIGIBLE)
        begun = max(self.worked - whole, 0.0)
        return WorkLeft(-begun, profile, profile.row(whole), hold if self.state == "hold" else 0.0)


def task_faults(table: Table, profiles: Collection[str]) -> Iterator[Fault]:
    """Rows without exactly one length, without an order, or with an unknown profile."""
    chained, fixed = table.filled("profile"), table.filled("periods")
    yield from table.faults(chained & fixed, "periods", "stands beside `profile`; give only one")
    neither = ~chained & ~fixed & (table["state"] != "done")
    yield from table.faults(neither, "profile", "is blank: give a `profile` or fixed `periods`")
    rule = "stretches a profile, so it cannot stand beside fixed `periods`"
    yield from table.faults(fixed & table.filled("estimate"), "estimate", rule)
    if (ordered := table.filled("order")).any():
        yield from table.faults(~ordered, "order", "is blank, though other rows have one")
    known = {name_key(name) for name in profiles}
    for name in dict.fromkeys(table["profile"][chained]):
        if name_key(name) not in known:
            rule = f"is in neither `profiles` nor `history`{did_you_mean(name, profiles)}"
            yield from table.faults(table["profile"] == name, "profile", rule)


def read_tasks(table: Table, profiles: Collection[str]) -> list[Task]:
    """In the table's row order."""
    spellings = {name_key(name): name for name in profiles}
    orders = table["order"] if table.filled("order").any() else _places(table["project"])
    return [
        Task(
            row,
            table["project"][row],
            float(orders[row]),
            table["skill"][row],
            spellings.get(name_key(table["profile"][row]), table["profile"][row]),
            _optional(table["periods"][row]),
            _optional(table["estimate"][row]),
            float(table["worked"][row]),
            table["state"][row].replace("working", "waiting"),
            table["owner"][row],
            _optional(table["hold_length"][row]),
        )
        for row in range(len(table))
    ]


def profile_faults(
    table: Table, tasks: list[Task], profiles: Mapping[str, Profile]
) -> Iterator[Fault]:
    """What can be said only once the profiles are fitted."""
    for task in (task for task in tasks if task.is_open and task.profile):
        if (profile := profiles.get(task.profile)) is None:
            yield table.fault(
                task.row, "profile", "has no worked period in `history` to learn from"
            )
        elif not profile.can_stretch(profile.scale_for(task.estimate)):
            rule = f"stretches its profile past {LONGEST_TASK:,} periods"
            yield table.fault(task.row, "estimate", rule)


def by_project(tasks: list[Task]) -> dict[str, list[Task]]:
    """Each project's tasks, in the order in which they run."""
    projects: dict[str, list[Task]] = {}
    for task in tasks:
        projects.setdefault(task.project, []).append(task)
    return {name: sorted(own, key=lambda task: task.order) for name, own in projects.items()}


def _places(projects: np.ndarray) -> np.ndarray:
    seen: dict[str, int] = {}
    places = []
    for project in projects:
        seen[project] = seen.get(project, 0) + 1
        places.append(seen[project])
    return np.array(places)


def _optional(value: float) -> float | None:
    return None if value != value else float(value)

"""The `tasks` table: each row checked, and what is left of it to do."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, did_you_mean
from consultplan.eta.completion.distribution import WorkLeft
from consultplan.eta.completion.profile import Profile
from consultplan.eta.schemas import ANY_TASK, LONGEST_TASK
from consultplan.intake.names import name_key
from consultplan.intake.table import Table

NEGLIGIBLE = 5e-4
"""Periods. Less work than this is what rounding leaves when `worked` is saved day after day."""
STILL_TO_GO = 0.75
"""Of its estimate, for an open task that has used it all: the median in CESAW's time logs."""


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
    task: str = ""
    hours_worked: float | None = None
    remaining: float | None = None
    period_hours: float = 8.0
    """The hours in a full period."""

    @property
    def in_hours(self) -> bool:
        """Its only length is an estimate in hours."""
        return not self.profile and self.periods is None

    @property
    def done_so_far(self) -> float:
        """The periods worked, in either column."""
        return self.worked + (self.hours_worked or 0.0) / self.period_hours

    @property
    def is_open(self) -> bool:
        """It is not done, and is more than a milestone of no length."""
        return self.state != "done" and (self.periods is None or self.periods > NEGLIGIBLE)

    @property
    def used_up(self) -> bool:
        """Its fixed periods have all been worked."""
        return self.periods is not None and self.periods - self.done_so_far <= NEGLIGIBLE

    def chain(self, profiles: Mapping[str, Profile]) -> tuple[Profile | None, float]:
        """Its profile, if it has one, and by how much that is to be stretched."""
        profile = profiles.get(ANY_TASK if self.in_hours else self.profile)
        size = self.remaining or self.estimate
        if size and profile and self.in_hours and not profile.estimate:
            size /= self.period_hours  # to set against its mean work
        return profile, profile.scale_for(size) if profile else 1.0

    def work(self, profiles: Mapping[str, Profile]) -> WorkLeft:
        """What is left of it, given its size and the periods already worked."""
        held, (profile, scale) = self.state == "hold", self.chain(profiles)
        if profile is None:
            return WorkLeft(self._fixed_left(), on_hold=(self.hold_length or 1.0) * held)
        profile = profile.stretched(scale)
        worked, steps = 0.0 if self.remaining else self.done_so_far, profile.steps_a_period
        usual_hold = profile.hold_length[profile.row(max(worked - 1 / steps, 0))] / steps
        whole = int(worked * steps + NEGLIGIBLE) / steps
        hold = (self.hold_length or max(float(usual_hold), 1.0)) * held
        return WorkLeft(-max(worked - whole, 0.0), profile, profile.row(whole), hold)

    def _fixed_left(self) -> float:
        if self.remaining:
            return self.remaining / self.period_hours
        if self.periods is not None:
            # A task that has overrun is a chain whose last step repeats: one more period.
            return 1.0 if self.used_up else self.periods - self.done_so_far
        size = (self.estimate or 0.0) / self.period_hours
        return (
            size - self.done_so_far if size - self.done_so_far > NEGLIGIBLE else STILL_TO_GO * size
        )


def task_faults(table: Table, profiles: Collection[str]) -> Iterator[Fault]:
    """Rows without exactly one length, without an order, or with an unknown profile."""
    chained, fixed = table.filled("profile"), table.filled("periods")
    yield from table.faults(chained & fixed, "periods", "stands beside `profile`; give only one")
    sized = (table["estimate"] > 0) | (table["remaining"] > 0)
    # Where history has taught what any task takes, one of unknown size is taken for a usual one.
    neither = ~chained & ~fixed & ~sized & (table["state"] != "done") & (ANY_TASK not in profiles)
    rule = "is blank: give a `profile` or fixed `periods`, or an `estimate` in hours"
    yield from table.faults(neither, "profile", rule)
    rule = "is hours, so it cannot stand beside a `profile`; give `estimate` and `worked`"
    yield from table.faults(chained & table.filled("remaining"), "remaining", rule)
    yield from table.faults(chained & (table["estimate"] == 0), "estimate", "must be above 0")
    rule = "stretches a profile, so it cannot stand beside fixed `periods`"
    yield from table.faults(fixed & table.filled("estimate"), "estimate", rule)
    if (ordered := table.filled("order")).any():
        yield from table.faults(~ordered, "order", "is blank, though other rows have one")
    known = {name_key(name) for name in profiles}
    for name in dict.fromkeys(table["profile"][chained]):
        if name_key(name) not in known:
            rule = f"is in neither `profiles` nor `history`{did_you_mean(name, profiles)}"
            yield from table.faults(table["profile"] == name, "profile", rule)


def read_tasks(table: Table, profiles: Collection[str], period_hours: float) -> list[Task]:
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
            table["task"][row],
            _optional(table["hours_worked"][row]),
            _optional(table["remaining"][row]),
            period_hours,
        )
        for row in range(len(table))
    ]


def profile_faults(
    table: Table, tasks: list[Task], profiles: Mapping[str, Profile]
) -> Iterator[Fault]:
    """What can be said only once the profiles are fitted."""
    for task in (task for task in tasks if task.is_open and task.periods is None):
        profile, scale = task.chain(profiles)
        if profile is None and (task.profile or not (task.remaining or task.estimate)):
            rule = "has no worked period in `history` to learn from"
            yield table.fault(task.row, "profile", rule)
        elif profile and task.profile and not profile.estimate and _has_unit(table, task.row):
            rule = "has a unit, but its profile has no `estimate` in hours; give plain periods"
            yield table.fault(task.row, "estimate", rule)
        elif profile and not profile.can_stretch(scale):
            rule = f"stretches its profile past {LONGEST_TASK:,} periods"
            yield table.fault(task.row, "estimate", rule)
        elif not profile and task.work(profiles).working > LONGEST_TASK:
            yield table.fault(task.row, "estimate", f"is more than {LONGEST_TASK:,} periods")


def _has_unit(table: Table, row: int) -> bool:
    """Whether the row's `estimate` was turned into hours as it was read."""
    text = table.raw.column("estimate")[row]
    return bool(text) and ("estimate" in table.raw.units or text[-1].isalpha() or ":" in text)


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

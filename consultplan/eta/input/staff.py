"""People as dispatch sees them: their speeds, and when they are here."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from consultplan.eta.input.clock import WorkClock, Worker
from consultplan.eta.input.timeline import Timeline
from consultplan.firm.facts import FirmFacts

GONE_FOR_GOOD = 30
"""Somebody away for this many periods at the far end of the timeline is not coming back."""


@dataclass(frozen=True)
class Person:
    """Somebody who can be given tasks: how fast they are, and when they are at work."""

    name: str
    pace: float
    """Their own factors, and what history says of them."""
    efficiency: Mapping[str, float] | None
    """By skill; None where everyone can do everything."""
    worker: Worker = field(default_factory=Worker)

    def speed(self, skill: str) -> float:
        """Periods of average work that they do in one; 0 without the skill."""
        if self.efficiency is None or not skill:
            return self.pace
        return self.pace * self.efficiency.get(skill, 0.0)

    @property
    def usual_speed(self) -> float:
        """Their mean speed over their skills, for work whose skill is not known."""
        return self.pace * (
            float(np.mean(list(self.efficiency.values()))) if self.efficiency else 1
        )

    @property
    def here_today(self) -> float:
        """The share of today that they are at work."""
        if self.worker.leaves <= 0:
            return 0.0
        return self.worker.clock.presence(0) if self.worker.clock else 1.0


def read_staff(firm: FirmFacts) -> list[Person]:
    """Everyone's stated speeds. They count as always here until `with_calendars`."""
    people, staff = firm.tables["people"], []
    paces = people["skill_factor"] * people["effort_factor"] * (1 - people["interruption"])
    for n, pace in enumerate(paces.tolist()):
        skills = None
        if (able := firm.abilities) is not None:
            skills = {firm.skill_names[s]: float(able[n, s]) for s in np.flatnonzero(able[n])}
        staff.append(Person(firm.person_names[n], pace, skills))
    return staff


def with_calendars(staff: list[Person], firm: FirmFacts, timeline: Timeline) -> list[Person]:
    """The same people, with their absences from today on."""
    if not staff:
        return staff
    calendar = timeline.calendar
    gross, present = firm.attendance.hours()
    gross, present = gross[:, timeline.today :], present[:, timeline.today :]
    by_day = calendar.unit == "workday" and calendar.start is not None
    placed = []
    for n, person in enumerate(staff):
        # Where single days cannot be told apart, a short week slows every period alike.
        usual = firm.attendance.days_a_week(n) / calendar.week.count("1")
        full = np.where(gross[n] > 0, 1.0 if by_day else usual, 0.0)
        presence = full * present[n] / np.where(gross[n] > 0, gross[n], 1)
        placed.append(replace(person, worker=_worker(presence, full, usual)))
    return placed


def _worker(presence: np.ndarray, full: np.ndarray, usual: float) -> Worker:
    leaves = math.inf
    if not presence[-GONE_FOR_GOOD:].any():
        leaves = last = int(np.flatnonzero(presence).max(initial=-1)) + 1
        # No plan runs past `leaves`. Work that overruns goes to a successor of the same speed.
        presence = np.append(presence[:last], full[last:])
    unusual = int(np.flatnonzero(presence != usual).max(initial=-1)) + 1
    always_here = usual == 1 and not unusual
    return Worker(None if always_here else WorkClock(presence[:unusual].tolist(), usual), leaves)

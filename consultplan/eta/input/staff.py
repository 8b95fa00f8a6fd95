"""People as dispatch sees them: their speeds, and when they are here."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from consultplan.eta.completion.profile import Floats
from consultplan.eta.input.clock import WorkClock, Worker
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.input.working_time import WorkingTime
from consultplan.firm.facts import FirmFacts

GONE_FOR_GOOD = 30
"""Somebody away for this many periods at the far end of the timeline is not coming back."""

Booked = Mapping[int, Mapping[str, Floats]]
"""By person, then project: the hours booked in each period of the timeline's calendar."""


@dataclass(frozen=True)
class Person:
    """Somebody who can be given tasks: how fast they are, and when they are at work."""

    name: str
    pace: float
    """Their own factors, and what history says of them."""
    efficiency: Mapping[str, float] | None
    """By skill; None where everyone can do everything."""
    effort: float = 1.0
    """The part of `pace` that is their stated `effort_factor`."""
    worker: Worker = field(default_factory=Worker)
    """The time that they have free of all bookings."""
    booked_on: Mapping[str, Worker] = field(default_factory=dict)
    """By project that they are booked on: the time that they have free of the others."""
    booked_today: bool = False

    def worker_on(self, project: str) -> Worker:
        """When they have time for a project."""
        return self.booked_on.get(project, self.worker)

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

    def time_today(self, project: str = "") -> float:
        """The share of today that they have for a project, or for one that they are not on."""
        worker = self.worker_on(project)
        if worker.leaves <= 0:
            return 0.0
        return worker.clock.presence(0) if worker.clock else 1.0


def read_staff(firm: FirmFacts) -> list[Person]:
    """Everyone's stated speeds. They count as always here until `with_calendars`."""
    people, staff = firm.tables["people"], []
    paces = people["skill_factor"] * people["effort_factor"] * (1 - people["interruption"])
    for n, pace in enumerate(paces.tolist()):
        skills = None
        if (able := firm.abilities) is not None:
            skills = {firm.skill_names[s]: float(able[n, s]) for s in np.flatnonzero(able[n])}
        staff.append(Person(firm.person_names[n], pace, skills, float(people["effort_factor"][n])))
    return staff


def with_calendars(
    staff: list[Person], time: WorkingTime, booked: Booked, timeline: Timeline
) -> list[Person]:
    """The same people, with their hours, absences and bookings from today on."""
    return [
        _with_calendar(person, n, time, booked.get(n, {}), timeline.today)
        for n, person in enumerate(staff)
    ]


def _with_calendar(
    person: Person, n: int, time: WorkingTime, booked: Mapping[str, Floats], today: int
) -> Person:
    usual, share = time.usual(n)[today:], time.share(n)[today:]
    # Bounds take a clock never to run faster than time, so longer days count as speed.
    peak = max(float(usual.max()), 1.0)
    week = time.calendar.week.count("1") if time.by_day else 1
    later = round(float(usual[-week:].mean()) / peak, 9) or 1.0
    leaves = math.inf
    if not share[-GONE_FOR_GOOD:].any():
        leaves = last = int(np.flatnonzero(share).max(initial=-1)) + 1
        # No plan runs past `leaves`. Work that overruns goes to a successor of the same speed.
        share = np.append(share[:last], usual[last:])

    def worker(elsewhere: Floats) -> Worker:
        free = time.free(n, elsewhere, person.effort)[today:]
        presence = np.round(share * free / peak, 9)
        unusual = int(np.flatnonzero(presence != later).max(initial=-1)) + 1
        always_here = later == 1 and not unusual
        return Worker(
            None if always_here else WorkClock(presence[:unusual].tolist(), later), leaves
        )

    total = sum(booked.values(), np.zeros(time.calendar.periods))
    own = {name: worker(total - hours) for name, hours in booked.items() if hours[today:].any()}
    person = replace(person, pace=person.pace * peak, booked_today=bool(total[today] and share[0]))
    return replace(person, worker=worker(total), booked_on=own)

"""One past task: the states that it went through, and who worked on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple


class StateRun(NamedTuple):
    """A run of periods in one state."""

    state: Literal["working", "waiting", "hold"]
    periods: float
    person: str | None = None
    speed: float = 1.0  # the person's, as the input gives it


class Hold(NamedTuple):
    """One wait for the client. If it has not `ended`, its length is only a lower limit."""

    after: float  # periods worked when it began
    periods: float
    ended: bool


@dataclass(frozen=True)
class PastTask:
    """A task in the history, finished or still open, as the states that it went through."""

    profile: str
    runs: tuple[StateRun, ...]
    finished: bool
    start: float | None = None
    estimate: float | None = None
    logged: bool = False  # plain durations say nothing about holds
    grain: float = 1.0  # the periods to which its times are rounded; 0 if they are exact
    end: float | None = None  # when its length became known, if `runs` do not fill its dates
    estimate_unit: float = 1.0  # what an estimate of one period reads: more than 1 for hours

    def periods_in(self, state: str) -> float:
        """The periods that it spent in a state."""
        return sum(s.periods for s in self.runs if s.state == state)

    @cached_property
    def worked(self) -> float:
        """The periods for which somebody worked on it."""
        return self.periods_in("working")

    @property
    def taken(self) -> float:
        """Periods worked or on hold: what a forecast for the task alone is about."""
        return self.worked + self.periods_in("hold")

    @cached_property
    def shares(self) -> dict[str, float]:
        """The part of the working time that each named person put in."""
        periods: dict[str, float] = {}
        for s in self.runs:
            if s.state == "working" and s.person and s.periods:
                periods[s.person] = periods.get(s.person, 0.0) + s.periods
        return {person: part / self.worked for person, part in periods.items()}

    def speed(self, factors: dict[str, float]) -> float:
        """The mean speed of those who worked on it, with learnt factors on top."""
        working = [s for s in self.runs if s.state == "working"]
        done = sum(s.periods * s.speed * factors.get(s.person or "", 1.0) for s in working)
        return done / self.worked

    @property
    def holds(self) -> list[Hold]:
        """Holds that followed some work; the chain has no others."""
        held: dict[float, Hold] = {}
        worked = 0.0
        for n, s in enumerate(self.runs, 1):
            if s.state == "working":
                worked += s.periods
            elif s.state == "hold" and worked:
                so_far = held[worked].periods if worked in held else 0.0
                ended = self.finished or n < len(self.runs)
                held[worked] = Hold(worked, so_far + s.periods, ended)
        return list(held.values())

    def known_at(self, time: float) -> PastTask:
        """The task as it looked at a time after its start."""
        assert self.start is not None
        left, seen = time - self.start, []
        if self.end is not None:
            return self if self.end <= time else replace(self, runs=(), finished=False)
        if left >= sum(s.periods for s in self.runs):
            return self
        for s in self.runs:
            if left > 0:
                seen.append(s._replace(periods=min(s.periods, left)))
            left -= s.periods
        return replace(self, runs=tuple(seen), finished=self.finished and left >= 0)
